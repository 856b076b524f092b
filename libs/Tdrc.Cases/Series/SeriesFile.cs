namespace Tdrc.Cases;

/// <summary>Files with a <c>time</c> column and columns of MW.</summary>
internal static class SeriesFile
{
    public const string LoadColumn = "load_mw";

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    public static TimeSeries? ReadLoad(string path, FileConventions conventions, InputReport report)
    {
        var table = CsvTable.Read(path, [Timeline.Column, LoadColumn], [], report, conventions);
        var timeline = Timeline.Read(table, table.Rows, allowGaps: false, Hour);
        return Series(timeline, [LoadColumn], Values(table, table.Rows, timeline, 1, (row, _) => row.Number(LoadColumn, min: 0)));
    }

    /// <summary>Missing rows and empty cells become NaN.</summary>
    public static TimeSeries? ReadWind(string path, IReadOnlyList<Farm> farms, FileConventions conventions, InputReport report)
    {
        string[] ids = [.. farms.Select(farm => farm.Id)];
        var table = CsvTable.Read(path, [Timeline.Column, .. ids], [], report, conventions);
        var before = report.ProblemCount;
        var timeline = Timeline.Read(table, table.Rows, allowGaps: true, Hour);
        var power = new FarmPower(table, allowGaps: true);
        var columns = Values(table, table.Rows, timeline, farms.Count, (row, farm) => power.Read(row, farms[farm]));
        power.NoteClamped();
        if (timeline is not null && report.ProblemCount == before && ids.All(table.Has))
        {
            ReportGaps(table, timeline, ids, columns);
        }

        return Series(timeline, ids, columns);
    }

    /// <summary>Values by column, then slot. Without a timeline the cells are still read, for the problems in them.</summary>
    public static double[][] Values(
        CsvTable table, IReadOnlyList<CsvRow> rows, Timeline? timeline, int width, Func<CsvRow, int, double> read)
    {
        var slots = timeline?.Slots ?? [.. rows.Select(row => (CsvRow?)row)];
        if ((long)slots.Length * width > InputLimits.Cells)
        {
            throw new InputException(table.Path, "", $"with its gaps, it spans more than the limit of {InputLimits.Cells} cells");
        }

        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[slots.Length])];
        for (var slot = 0; slot < slots.Length; slot++)
        {
            for (var column = 0; column < width; column++)
            {
                columns[column][slot] = slots[slot] is { } row ? read(row, column) : double.NaN;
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

    public static TimeSeries? Series(Timeline? timeline, string[] names, double[][] columns) =>
        timeline is null ? null : new TimeSeries(timeline.Start, timeline.Step, names, columns);

    private static void ReportGaps(CsvTable table, Timeline timeline, string[] ids, double[][] columns)
    {
        int[] gaps = [.. columns.Select(column => column.AsSpan().Count(double.NaN))];
        foreach (var (id, _) in ids.Zip(gaps).Where(farm => farm.Second == timeline.Slots.Length))
        {
            table.Report.Fail(table.Path, $"column {id}", "holds no value");
        }

        if (gaps.Sum() > 0)
        {
            var first = columns.Select(column => column.AsSpan().IndexOf(double.NaN)).Where(slot => slot >= 0).Min();
            table.Report.Note(table.Path, "", $"{gaps.Sum()} value(s) are missing, the first at {TimeText.Format(timeline.TimeOf(first))}");
        }
    }
}
