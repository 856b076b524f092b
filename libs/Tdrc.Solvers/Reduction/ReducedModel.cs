using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>A smaller copy of a model, without the columns that its blocks' rows fix and the rows that this leaves idle.</summary>
internal sealed class ReducedModel : ModelMirror
{
    private readonly Column[] _original;
    private readonly Presolve _presolve;
    private readonly List<int> _columnOf = [];
    private readonly List<int> _rowOf = [];

    /// <summary>By row, what the columns that are left out add to it.</summary>
    private readonly List<double> _constants = [];
    private double _fixedCost;
    private bool _isOutgrown;

    public ReducedModel(LinearModel model, IEnumerable<Range> blocks)
        : base(model)
    {
        _original = model.Columns.ToArray();
        _presolve = new Presolve(model, blocks);
        _ = Follow();
    }

    public LinearModel Reduced { get; } = new();

    /// <summary>Takes over the model's changes.</summary>
    /// <returns>False if one of them undoes what this copy rests on, which is then of no more use.</returns>
    public bool Follow()
    {
        Update();
        Reduced.Offset = Model.Offset + _fixedCost;
        return !_isOutgrown;
    }

    /// <returns><see cref="LinearModel.Absent"/> for a column that is left out.</returns>
    public int ColumnOf(int column) => _columnOf[column];

    public double[] Shrink(IReadOnlyList<double> values) => [.. values.Where((_, column) => _columnOf[column] != LinearModel.Absent)];

    public double[] Expand(double[] values)
    {
        var all = new double[_columnOf.Count];
        for (var column = 0; column < all.Length; column++)
        {
            all[column] = _columnOf[column] == LinearModel.Absent ? _presolve.Columns[column].Lower : values[_columnOf[column]];
        }

        return all;
    }

    /// <summary>A row that is left out gets 0.</summary>
    public double[] ExpandDuals(double[] duals)
    {
        var all = new double[_rowOf.Count];
        for (var row = 0; row < all.Length; row++)
        {
            all[row] = _rowOf[row] == LinearModel.Absent ? 0 : duals[_rowOf[row]];
        }

        return all;
    }

    protected override void ChangeColumns(int[] columns)
    {
        foreach (var index in columns)
        {
            var column = Model.Columns[index];
            if (index < _original.Length)
            {
                var (original, tightened) = (_original[index], _presolve.Columns[index]);
                _isOutgrown |= column.Lower < original.Lower || column.Upper > original.Upper || column.Cost != original.Cost;
                column = column with { Lower = Math.Max(column.Lower, tightened.Lower), Upper = Math.Min(column.Upper, tightened.Upper) };
                _isOutgrown |= column.Lower > column.Upper;
            }

            if (_columnOf[index] != LinearModel.Absent)
            {
                Reduced.SetBounds(_columnOf[index], column.Lower, column.Upper);
                Reduced.SetCost(_columnOf[index], column.Cost);
            }
        }
    }

    protected override void ChangeRow(int row)
    {
        _isOutgrown |= _rowOf[row] == LinearModel.Absent;
        if (!_isOutgrown)
        {
            Reduced.SetRowBounds(_rowOf[row], Model.Rows[row].Lower - _constants[row], Model.Rows[row].Upper - _constants[row]);
        }
    }

    protected override void AddColumns(int first)
    {
        for (var index = first; index < Model.Columns.Length; index++)
        {
            var (lower, upper, cost, isInteger) = index < _original.Length ? _presolve.Columns[index] : Model.Columns[index];
            var isFixed = index < _original.Length && lower == upper;
            _fixedCost += isFixed ? cost * lower : 0;
            _columnOf.Add(isFixed ? LinearModel.Absent : Reduced.AddColumn(lower, upper, cost, isInteger));
        }
    }

    protected override void AddRows(int first)
    {
        List<Term> terms = [];
        for (var row = first; row < Model.Rows.Length; row++)
        {
            var isIdle = row < _presolve.IsIdle.Length && _presolve.IsIdle[row];
            var constant = 0.0;
            terms.Clear();
            foreach (var (column, coefficient) in isIdle ? [] : Model.TermsOf(row))
            {
                terms.Add((_columnOf[column], coefficient));
                constant += _columnOf[column] == LinearModel.Absent ? coefficient * _presolve.Columns[column].Lower : 0;
            }

            var (lower, upper) = Model.Rows[row];
            _constants.Add(constant);
            _rowOf.Add(isIdle ? LinearModel.Absent : Reduced.AddRow(lower - constant, upper - constant, CollectionsMarshal.AsSpan(terms)));
        }
    }
}
