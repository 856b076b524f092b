namespace Tdrc.Cases;

/// <summary>Reads the cells of one file that hold farms' available power.</summary>
internal sealed class FarmPower(CsvTable table, bool allowGaps)
{
    /// <summary>Meters read a little below zero in a calm and above the nameplate in a gale. More is a wrong unit or column.</summary>
    private const double ToleratedShare = 0.05;

    private const double RoundingMw = 0.05;

    private int _clamped;
    private string _firstClamped = "";

    /// <summary>The cell that is headed by the farm's id, which must hold a number.</summary>
    public double Read(CsvRow row, Farm farm) => Check(row, farm.Id, farm, row.Number(farm.Id));

    /// <returns>The value within the farm's limits.</returns>
    public double Check(CsvRow row, string column, Farm farm, double mw)
    {
        if (!(mw < 0 || mw > farm.CapacityMw) || double.IsNaN(farm.CapacityMw))
        {
            return mw;
        }

        var within = Math.Clamp(mw, 0, farm.CapacityMw);
        if (Math.Abs(mw - within) > (ToleratedShare * farm.CapacityMw) + RoundingMw)
        {
            row.Fail(column, mw < 0
                ? $"{mw.Text()} MW is negative{(allowGaps ? "; leave the cell empty for a missing value" : "")}"
                : $"{mw.Text()} MW is above the farm's capacity of {farm.CapacityMw.Text()} MW");
        }
        else if (Math.Abs(mw - within) > RoundingMw && _clamped++ == 0)
        {
            _firstClamped = $"line {row.Line}, column {column}";
        }

        return within;
    }

    public void NoteClamped()
    {
        if (_clamped > 0)
        {
            table.Report.Note(table.Path, _firstClamped, $"{_clamped} value(s) just below 0 or above capacity were moved to that limit");
        }
    }
}
