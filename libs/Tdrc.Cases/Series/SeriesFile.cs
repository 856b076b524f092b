namespace Tdrc.Cases;

/// <summary>The series files of a case: times, and columns of MW. Missing rows and empty cells become NaN.</summary>
internal static class SeriesFile
{
    public const string LoadColumn = "load_mw";

    /// <summary>A plant of this size that never gives more than 1 MW is given per unit.</summary>
    private const double LeastTellingCapacityMw = 3;

    public static TimeSeries? ReadLoad(string path, FileConventions conventions, InputReport report)
    {
        var file = new CaseSeries(path, [LoadColumn], conventions, report);
        if (file.Require([LoadColumn]) is not { } columns)
        {
            return null;
        }

        var table = file.Open(columns, [LoadColumn]);
        return Read(table, [LoadColumn], (row, _, mw) =>
        {
            if (mw < 0)
            {
                row.Fail(columns[0].Label, $"{Spelling.Quote(row.Cell(columns[0].Label))} is below 0");
            }

            return mw;
        });
    }

    public static TimeSeries? ReadWind(string path, IReadOnlyList<Farm> farms, FileConventions conventions, InputReport report)
    {
        string[] ids = [.. farms.Select(farm => farm.Id)];
        var file = new CaseSeries(path, ids, conventions, report);
        if (file.Require(ids) is not { } columns)
        {
            return null;
        }

        var table = file.Open(columns, ids);
        var power = new FarmPower(table.Table, allowGaps: true);
        var wind = Read(table, ids, (row, farm, mw) => power.Check(row, columns[farm].Label, farms[farm], mw));
        power.NoteClamped();
        foreach (var (at, farm) in farms.Index().Where(farm => wind is not null && farm.Item.CapacityMw >= LeastTellingCapacityMw))
        {
            if (PeakMw(wind!, at) is > 0 and <= 1 and var peakMw)
            {
                var command = SeriesImport.Command(path, [(columns[at].Label, farm.Id)], $" --scale {farm.CapacityMw.Text()} --add");
                report.Note(path, $"column {columns[at].Label}", $"{farm.Id} peaks at {peakMw.Short()} MW of {farm.CapacityMw.Text()} and "
                    + $"looks per-unit. If these are capacity factors, run {command}");
            }
        }

        return wind;
    }

    /// <summary>Notes the gaps, and refuses a column with nothing else.</summary>
    /// <param name="check">See <see cref="SeriesTable.ReadMw"/>.</param>
    /// <returns>Null if a problem was reported.</returns>
    public static TimeSeries? Read(SeriesTable table, IReadOnlyList<string> names, Func<CsvRow, int, double, double> check)
    {
        var (path, report) = (table.Table.Path, table.Table.Report);
        var before = report.ProblemCount;
        var columns = table.ReadMw(check);
        if (table.Timeline is not { } timeline || report.ProblemCount > before)
        {
            return null;
        }

        int[] gaps = [.. columns.Select(column => column.AsSpan().Count(double.NaN))];
        foreach (var (name, _) in names.Zip(gaps).Where(column => column.Second == timeline.Slots.Length))
        {
            report.Fail(path, $"column {name}", "holds no value");
        }

        if (report.ProblemCount == before && gaps.Sum() > 0)
        {
            var first = columns.Select(column => column.AsSpan().IndexOf(double.NaN)).Where(slot => slot >= 0).Min();
            var time = TimeText.Format(timeline.TimeOf(first));
            report.Note(path, "", $"{gaps.Sum()} value(s) are missing, the first at {time}{table.LocalHint(first)}");
        }

        return report.ProblemCount > before ? null : new TimeSeries(timeline.Start, timeline.Step, names, columns);
    }

    /// <summary>Values by column, then slot. Without a timeline the cells are still read, for the problems in them.</summary>
    /// <param name="read">Gets a row, a column's number and a slot.</param>
    public static double[][] Values(
        CsvTable table, IReadOnlyList<CsvRow> rows, Timeline? timeline, int width, Func<CsvRow, int, int, double> read)
    {
        var slots = timeline?.Slots ?? [.. rows.Select(row => (CsvRow?)row)];
        if ((long)slots.Length * width > InputLimits.Cells)
        {
            throw new InputException(table.Path, "", $"with its gaps, it spans more than the limit of {InputLimits.Cells} cells");
        }

        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[slots.Length])];
        for (var slot = 0; slot < slots.Length; slot++)
        {
            var isSameRow = slot > 0 && slots[slot]?.Line == slots[slot - 1]?.Line;
            for (var column = 0; column < width; column++)
            {
                if (isSameRow)
                {
                    columns[column][slot] = columns[column][slot - 1];
                }
                else
                {
                    columns[column][slot] = slots[slot] is { } row ? read(row, column, slot) : double.NaN;
                }
            }
        }

        return columns;
    }

    /// <summary>Writes nothing for a series that is absent or has no columns.</summary>
    public static void Write(TimeSeries? series, IEnumerable<string> names, string path)
    {
        if (series is not { Names.Count: > 0 })
        {
            return;
        }

        using var csv = new CsvOutput(path);
        csv.Row([Timeline.Column, .. names]);
        for (var row = 0; row < series.RowCount; row++)
        {
            csv.Row([series.TimeOf(row), .. Enumerable.Range(0, series.Names.Count).Select(column => series.Column(column)[row])]);
        }
    }

    public static double PeakMw(TimeSeries series, int column)
    {
        var peakMw = double.NaN;
        foreach (var mw in series.Column(column))
        {
            peakMw = double.MaxNumber(peakMw, mw);
        }

        return peakMw;
    }
}
