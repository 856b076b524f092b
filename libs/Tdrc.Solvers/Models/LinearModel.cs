using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

public readonly record struct Term(int Column, double Coefficient)
{
    public static implicit operator Term((int Column, double Coefficient) pair) => new(pair.Column, pair.Coefficient);
}

public readonly record struct Column(double Lower, double Upper, double Cost, bool IsInteger);

public readonly record struct Row(double Lower, double Upper);

/// <summary>A sparse minimisation. Columns and rows are only ever added; bounds and costs may change between solves.</summary>
public sealed class LinearModel
{
    /// <summary>Stands for a column that is always 0, so that an optional part needs no special case. Rows leave it out.</summary>
    public const int Absent = -1;

    private const double Negligible = 1e-9;

    private readonly List<Column> _columns = [];
    private readonly List<Row> _rows = [];
    private readonly List<int> _rowStarts = [0];
    private readonly List<Term> _terms = [];
    private readonly List<int> _lastTermOfColumn = [];

    /// <summary>A constant in the objective.</summary>
    public double Offset { get; set; }

    public ReadOnlySpan<Column> Columns => CollectionsMarshal.AsSpan(_columns);

    public ReadOnlySpan<Row> Rows => CollectionsMarshal.AsSpan(_rows);

    public ReadOnlySpan<Term> TermsOf(int row) => CollectionsMarshal.AsSpan(_terms)[_rowStarts[row].._rowStarts[row + 1]];

    public int AddColumn(double lower, double upper, double cost = 0, bool isInteger = false)
    {
        _columns.Add(new Column(lower, upper, cost, isInteger));
        _lastTermOfColumn.Add(-1);
        return _columns.Count - 1;
    }

    /// <summary>Terms on one column are summed.</summary>
    public int AddRow(double lower, double upper, params ReadOnlySpan<Term> terms)
    {
        var start = _terms.Count;
        foreach (var term in terms)
        {
            if (term.Column == Absent || Math.Abs(term.Coefficient) <= Negligible)
            {
                continue;
            }

            var earlier = _lastTermOfColumn[term.Column];
            if (earlier >= start)
            {
                _terms[earlier] = term with { Coefficient = term.Coefficient + _terms[earlier].Coefficient };
            }
            else
            {
                _lastTermOfColumn[term.Column] = _terms.Count;
                _terms.Add(term);
            }
        }

        _rowStarts.Add(_terms.Count);
        _rows.Add(new Row(lower, upper));
        return _rows.Count - 1;
    }

    public int AddAtMost(double upper, params ReadOnlySpan<Term> terms) => AddRow(double.NegativeInfinity, upper, terms);

    public int AddAtLeast(double lower, params ReadOnlySpan<Term> terms) => AddRow(lower, double.PositiveInfinity, terms);

    public int AddEqual(double value, params ReadOnlySpan<Term> terms) => AddRow(value, value, terms);

    public void SetBounds(int column, double lower, double upper) =>
        _columns[column] = _columns[column] with { Lower = lower, Upper = upper };

    public void SetCost(int column, double cost) => _columns[column] = _columns[column] with { Cost = cost };

    public void SetRowBounds(int row, double lower, double upper) => _rows[row] = new Row(lower, upper);

    public double Activity(int row, ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var (column, coefficient) in TermsOf(row))
        {
            sum += coefficient * values[column];
        }

        return sum;
    }

    public LinearModel Copy()
    {
        var copy = new LinearModel { Offset = Offset };
        copy._columns.AddRange(_columns);
        copy._rows.AddRange(_rows);
        copy._rowStarts.AddRange(_rowStarts.Skip(1));
        copy._terms.AddRange(_terms);
        copy._lastTermOfColumn.AddRange(_lastTermOfColumn);
        return copy;
    }

    internal int[] IntegerColumns() => [.. Enumerable.Range(0, _columns.Count).Where(column => _columns[column].IsInteger)];

    /// <summary>In a copy, adds the columns and rows that the original has gained since.</summary>
    internal void AddRestOf(LinearModel original)
    {
        foreach (var (lower, upper, cost, isInteger) in original.Columns[_columns.Count..])
        {
            AddColumn(lower, upper, cost, isInteger);
        }

        for (var row = _rows.Count; row < original._rows.Count; row++)
        {
            AddRow(original._rows[row].Lower, original._rows[row].Upper, original.TermsOf(row));
        }
    }
}
