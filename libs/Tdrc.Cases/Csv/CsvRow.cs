namespace Tdrc.Cases;

/// <summary>A row of a <see cref="CsvTable"/>. A cell at fault is reported to the table and reads as empty, NaN or zero.</summary>
public readonly struct CsvRow
{
    private readonly CsvTable _table;
    private readonly int _row;

    internal CsvRow(CsvTable table, int row) => (_table, _row) = (table, row);

    /// <summary>The line of the file, from 1.</summary>
    public int Line => _table.LineOf(_row);

    public void Fail(string column, string cause) => _table.Report.Fail(_table.Path, $"line {Line}, column {column}", cause);

    public bool IsEmpty(string column) => Cell(column).IsEmpty;

    public string Text(string column) => Require(column) ? OptionalText(column)! : "";

    public string? OptionalText(string column)
    {
        var cell = Cell(column);
        if (_table.CodePageIsGuessed && TextFile.SignOfAnotherCodePage().IsMatch(cell))
        {
            Fail(column, $"{Spelling.Quote(cell)} is in an unknown code page; save the file as UTF-8, or set `encoding` in study.json");
        }

        return cell.IsEmpty ? null : Spelling.Composed(CsvOutput.Unguard(cell)).Replace('\u00A0', ' ');
    }

    /// <summary>A finite number within the bounds.</summary>
    public double Number(string column, double min = double.NegativeInfinity, double max = double.PositiveInfinity) =>
        Require(column) ? Parse(column, min, max) : double.NaN;

    /// <summary>Null for an empty cell, and for the marks that programs write in place of a missing value, such as NA.</summary>
    public double? OptionalNumber(string column, double min = double.NegativeInfinity, double max = double.PositiveInfinity) =>
        CsvNumbers.IsMissing(Cell(column)) ? null : Parse(column, min, max);

    public int WholeNumber(string column, int min = int.MinValue, int max = int.MaxValue) =>
        Require(column) ? OptionalWholeNumber(column, min, max) ?? 0 : 0;

    public int? OptionalWholeNumber(string column, int min = int.MinValue, int max = int.MaxValue)
    {
        if (IsEmpty(column))
        {
            return null;
        }

        var value = Parse(column, min, max);
        if (!double.IsNaN(value) && !double.IsInteger(value))
        {
            Fail(column, $"{Spelling.Quote(Cell(column))} is not a whole number");
        }

        return double.IsInteger(value) ? (int)value : 0;
    }

    /// <summary>1, true or yes; 0, false or no.</summary>
    public bool? OptionalFlag(string column)
    {
        switch (OptionalText(column)?.ToLowerInvariant())
        {
            case null:
                return null;
            case "1" or "1.0" or "true" or "yes" or "y":
                return true;
            case "0" or "0.0" or "false" or "no" or "n":
                return false;
            default:
                Fail(column, $"{Spelling.Quote(Cell(column))} is neither yes (1, true) nor no (0, false)");
                return null;
        }
    }

    public T Choice<T>(string column)
        where T : struct, Enum => Require(column) ? OptionalChoice<T>(column) ?? default : default;

    public T? OptionalChoice<T>(string column)
        where T : struct, Enum
    {
        if (OptionalText(column) is not { } text)
        {
            return null;
        }

        if (!EnumText.TryParse(text, out T value))
        {
            Fail(column, EnumText.Refusal<T>(text));
        }

        return value;
    }

    internal ReadOnlySpan<char> Cell(string column) => _table.Cell(_row, column);

    /// <summary>Any cell of the row, from 0, whether or not its column was asked for.</summary>
    internal ReadOnlySpan<char> CellAt(int position) => _table.CellAt(_row, position);

    /// <summary>A column that is missing altogether has been reported once already.</summary>
    internal bool Require(string column)
    {
        var empty = IsEmpty(column);
        if (empty && _table.Has(column))
        {
            Fail(column, "is empty but needs a value");
        }

        return !empty;
    }

    private double Parse(string column, double min, double max)
    {
        var cell = Cell(column);
        var fault = _table.Numbers.Parse(cell, out var value)
            ?? (value < min ? $"is below {min.Text()}"
                : value > max ? $"is above {max.Text()}"
                : Math.Abs(value) > InputLimits.Magnitude ? "is too large"
                : null);
        if (fault is not null)
        {
            Fail(column, $"{Spelling.Quote(cell)} {fault}");
        }

        return fault is null ? value : double.NaN;
    }
}
