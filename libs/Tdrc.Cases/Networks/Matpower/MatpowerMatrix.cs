using System.Buffers;

namespace Tdrc.Cases;

/// <summary>A numeric field of a MATPOWER case, such as <c>mpc.bus</c>, with the line of each row.</summary>
internal sealed class MatpowerMatrix(string path, string name, int line, InputReport report)
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(" \t\u00A0,;\n\v");

    private readonly List<(int Line, double[] Values)> _rows = [];

    public int RowCount => _rows.Count;

    public int Width => RowCount == 0 ? 0 : _rows[0].Values.Length;

    /// <summary>False once a cell could not be read; it then holds NaN.</summary>
    public bool IsSound { get; private set; } = true;

    public double[] this[int row] => _rows[row].Values;

    public int LineOf(int row) => _rows[row].Line;

    public void Fail(string cause) => report.Fail(path, $"line {line}", $"{name} {cause}");

    public void Fail(int row, string column, string cause) => report.Fail(path, $"line {LineOf(row)}, column {column} of {name}", cause);

    /// <param name="body">What stands between the brackets.</param>
    public MatpowerMatrix Parse(ReadOnlySpan<char> body)
    {
        var values = new List<double>();
        var (current, rowLine) = (line, line);
        while (true)
        {
            var end = body.IndexOfAny(Separators);
            var token = end < 0 ? body : body[..end];
            if (!token.IsEmpty)
            {
                rowLine = values.Count == 0 ? current : rowLine;
                values.Add(Number(token, current, values.Count + 1));
            }

            if ((end < 0 || body[end] is ';' or '\n') && values.Count > 0)
            {
                _rows.Add((rowLine, [.. values]));
                values.Clear();
            }

            if (end < 0)
            {
                return this;
            }

            current += body[end] is '\n' or MatlabScript.JoinedLineEnd ? 1 : 0;
            body = body[(end + 1)..];
        }
    }

    /// <summary>A value left out of a row would move all that follow it into the wrong columns.</summary>
    public bool HasShape(int minWidth, int maxRows)
    {
        if (RowCount > maxRows)
        {
            Fail($"has {RowCount} rows, more than the limit of {maxRows}");
            return false;
        }

        var usual = _rows.CountBy(row => row.Values.Length).OrderByDescending(width => width.Value).FirstOrDefault().Key;
        var odd = _rows.Where(row => row.Values.Length != usual).ToList();
        foreach (var row in odd)
        {
            report.Fail(path, $"line {row.Line}", $"this row of {name} has {row.Values.Length} values but the others have {usual}");
        }

        if (RowCount > 0 && usual < minWidth)
        {
            Fail($"has {usual} columns but needs at least {minWidth}");
            return false;
        }

        return odd.Count == 0;
    }

    private double Number(ReadOnlySpan<char> token, int tokenLine, int column)
    {
        if (Figure.TryParse(token, out var value))
        {
            return value;
        }

        switch (token.TrimStart("+-"))
        {
            case "Inf" or "inf":
                return token[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            case "NaN" or "nan":
                return double.NaN;
            case var _ when MatlabExpression.Evaluate(token, scope: null) is { } worked:
                return worked.Factor;
            default:
                IsSound = false;
                report.Fail(path, $"line {tokenLine}, column {column} of {name}",
                    $"{Spelling.Quote(token)} is neither a number nor plain arithmetic");
                return double.NaN;
        }
    }
}
