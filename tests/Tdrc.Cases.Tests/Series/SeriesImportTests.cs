using System.IO.Compression;

namespace Tdrc.Cases.Tests;

public sealed class SeriesImportTests : IDisposable
{
    private static readonly FileConventions NewYork = new() { TimeZone = TimeZoneInfo.FindSystemTimeZoneById("America/New_York") };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Downloads.EntsoEOld, "Actual Total Load", null, 1, "2024-03-31T00:00Z", 60)]
    [InlineData(Downloads.EntsoENew, "Actual Total Load (MW)", null, 1, "2024-10-26T23:00Z", 60)]
    [InlineData(Downloads.Eia930, "Demand (MW)", "Balancing Authority=AAA", 0.001, "2024-01-02T05:00Z", 60)]
    [InlineData(Downloads.Pjm, "mw", "load_area=za", 1, "2024-11-03T05:00Z", 60)]
    [InlineData(Downloads.OpenPowerSystemData, "XX_load_actual_entsoe_transparency", null, 1, "2019-01-01T00:00Z", 60)]
    [InlineData(Downloads.Ninja, "electricity", null, 200, "2019-01-01T00:00Z", 60)]
    [InlineData(Downloads.WindToolkit, "power", null, 1, "2012-01-01T07:00Z", 5)]
    public void Each_publishers_layout_is_read_and_its_own_zone_wins(
        string text, string column, string? where, double scale, string start, int stepMinutes)
    {
        var options = new SeriesImportOptions
        {
            Columns = [column],
            Where = where is null ? [] : [where],
            Scales = [scale],
            Conventions = NewYork,
        };

        AssertSeries(start, stepMinutes, Read(text, options));
    }

    [Fact]
    public void Columns_can_be_added_up() =>
        AssertSeries("2020-01-01T23:45Z", 5, Read(Downloads.RtsGmlc, new() { Columns = ["1", "2", "3"], Sum = true }));

    [Theory]
    [InlineData("3/10/2024", "01:00 03:00 04:00", "2024-03-10T05:00Z")]
    [InlineData("3/10/2024", "01:00 02:00 04:00", "2024-03-10T05:00Z")]
    [InlineData("11/3/2024", "01:00 01:00 02:00", "2024-11-03T04:00Z")]
    [InlineData("11/3/2024", "02:00 02:00 03:00", "2024-11-03T05:00Z")]
    [InlineData("7/4/2024", "22:00 23:00 24:00", "2024-07-05T01:00Z")]
    public void Hour_ending_times_follow_either_custom_at_a_clock_change(string day, string clocks, string start)
    {
        var text = "Stamp,MW\n" + string.Concat(clocks.Split(' ').Select((clock, row) => $"{day} {clock},{100 + row}\n"));

        AssertSeries(
            start, 60, Read(text, new() { TimeMarks = TimeMarks.End, Conventions = NewYork with { DateOrder = DateOrder.MonthFirst } }));
    }

    [Theory]
    [InlineData("2024-03-10", "1 2 3", "2024-03-10T05:00Z")]
    [InlineData("2024-03-10", "1 2 4", "2024-03-10T05:00Z")]
    [InlineData("2024-11-03", "23 24 25", "2024-11-04T02:00Z")]
    [InlineData("2024-11-03", "2 2 3", "2024-11-03T05:00Z")]
    public void Numbered_hours_follow_either_custom_at_a_clock_change(string day, string numbers, string start)
    {
        var text = "Date,HE,MW\n" + string.Concat(numbers.Split(' ').Select((number, row) => $"{day},{number},{100 + row}\n"));

        AssertSeries(start, 60, Read(text, new() { Conventions = NewYork }));
    }

    [Fact]
    public void A_zone_with_no_summer_time_can_be_given_for_CET() => AssertSeries("2024-03-31T00:00Z", 60, Read(
        "Time (CET),mw\n2024-03-31 01:00,100\n2024-03-31 02:00,101\n2024-03-31 03:00,102",
        new() { Conventions = new() { TimeZone = TimeZoneInfo.FindSystemTimeZoneById("Etc/GMT-1") } }));

    [Fact]
    public void Running_days_settle_the_order_of_day_and_month() =>
        AssertSeries("2024-02-01T22:00Z", 60, Read("t,mw\n01/02/2024 22:00,100\n01/02/2024 23:00,101\n02/02/2024 00:00,102", new()));

    [Fact]
    public void Short_gaps_are_filled_when_asked_and_the_rest_are_listed()
    {
        var text = "t,mw\n" + string.Concat("10  30   60".Split(' ').Select((mw, hour) => $"2024-01-01 {hour}:00,{mw}\n"));
        var imported = Read(text, new() { FillGaps = TimeSpan.FromHours(1) });

        Assert.Equal([10, 20, 30, double.NaN, double.NaN, 60], imported.Series.Column(0).ToArray());
        var column = Assert.Single(imported.Columns);
        Assert.Equal((10, 30, 60, 1), (column.MinMw, column.MeanMw, column.MaxMw, column.Filled));
        Assert.Equal("2024-01-01T03:00Z to 2024-01-01T05:00Z", $"{Assert.Single(column.Gaps)}");
        Assert.Equal(2, Read(text, new()).Columns[0].Gaps.Count);
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(0.001, 100)]
    [InlineData(2, 200)]
    public void A_unit_in_the_header_is_converted_once_and_leaves_the_name(double scale, double mw)
    {
        var series = Read("t,Load (kW)\n2024-01-01,100000", new() { Scales = [scale] }).Series;

        Assert.Equal(("Load (MW)", mw), (series.Names[0], series.Column(0)[0]));
    }

    [Theory]
    [InlineData(Downloads.Ninja, "electricity", "if these are capacity factors")]
    [InlineData(Downloads.Ninja, "wind_speed", "does not look like power")]
    [InlineData("t,mw\n2024-01-01 23:00,5\n2024-01-01 24:00,6", "mw", "give --time-marks end")]
    [InlineData("t,mw\n2024-01-01 01:00,5\n2024-01-01 02:00,-9999", "mw", "goes down to -9999 MW")]
    public void A_likely_mistake_is_noted(string text, string column, string note) =>
        Assert.Contains(note, Assert.Single(Read(text, new() { Columns = [column] }).Notes).Cause);

    [Theory]
    [InlineData(Downloads.Pjm, "mw", "--where load_area=ZA")]
    [InlineData(Downloads.Eia930, "Demand (MW)", "--where 'Balancing Authority=AAA'")]
    [InlineData(Downloads.EntsoEOld, "Total Load", "could be any of")]
    [InlineData(Downloads.Ninja, "electricty",
        "its columns are 'time', 'local_time', 'electricity', 'wind_speed'; did you mean 'electricity'?")]
    [InlineData(Downloads.Ninja, "time", "holds the times")]
    [InlineData(Downloads.EntsoENew, "Forecast", "holds no value")]
    [InlineData("t,mw\n01/02/2024 01:00,5", "mw", "give --date-order")]
    [InlineData("t,mw\n2024-10-27 02:00,5\n2024-10-27 02:00,5", "mw", "give --zone")]
    public void A_refusal_names_the_flag_that_mends_it(string text, string column, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text, new() { Columns = [column] })).Message);

    [Fact]
    public void A_workbook_gives_its_first_sheet_with_a_series_or_the_one_named()
    {
        var day = new DateTime(2024, 3, 7);
        var path = _folder.Combine("book.xlsx");
        File.WriteAllBytes(path, Downloads.Workbook(
            ("About", [["Some, \"text\""]]),
            ("Whole", [["A title"], [], ["Stamp", "Load\n(GW)"], [day, 0.1], [day.AddHours(1), 0.101], [day.AddHours(2), 0.102]]),
            ("Split", [["Date", "Time", "MW"], [day, TimeSpan.Zero, 100], [day, TimeSpan.FromMinutes(5), 101],
                [day, TimeSpan.FromMinutes(10), "102"]])));

        AssertSeries("2024-03-07T00:00Z", 60, SeriesImport.Read(path, new()));
        AssertSeries("2024-03-07T00:00Z", 5, SeriesImport.Read(path, new() { Sheet = "split" }));
        Assert.Contains("its sheets are 'About', 'Whole', 'Split'",
            Assert.Throws<InputException>(() => SeriesImport.Read(path, new() { Sheet = "x" })).Message);
    }

    [Fact]
    public void A_workbook_that_unpacks_or_spans_too_far_is_refused()
    {
        var path = _folder.Combine("bomb.xlsx");
        using (var archive = ZipFile.Open(path, ZipArchiveMode.Create))
        {
            using var part = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var block = new byte[1 << 20];
            for (var mib = 0; mib <= 256; mib++)
            {
                part.Write(block);
            }
        }

        Assert.Contains(
            "unpacks to more than the limit of 256 MiB", Assert.Throws<InputException>(() => SeriesImport.Read(path, new())).Message);

        File.WriteAllBytes(
            path, Downloads.Workbook(("Wide", [[.. Enumerable.Repeat<object?>(1, 10_000)], .. Enumerable.Repeat<object?[]>([1], 6000)])));
        Assert.Contains("limit of 50000000 cells", Assert.Throws<InputException>(() => SeriesImport.Read(path, new())).Message);
    }

    [Fact]
    public void Writing_keeps_what_the_file_held_and_can_add_to_it()
    {
        const string Before = "time,North,South\n2024-01-01T00:00Z,1,2\n2024-01-01T01:00Z,3,4\n";
        var path = _folder.Write("wind.csv", Before);
        var south = Read("t,mw\n2024-01-01 01:30,7\n2024-01-01 02:00,8", new() { Names = ["south"] }).Series;

        SeriesOutput.Write(south, path, keepOthers: true);
        Assert.Equal(
            ["time,North,south", "2024-01-01T00:00Z,1,", "2024-01-01T00:30Z,1,", "2024-01-01T01:00Z,3,", "2024-01-01T01:30Z,3,7",
                "2024-01-01T02:00Z,,8"],
            File.ReadLines(path));

        SeriesOutput.Write(south, path, keepOthers: false);
        Assert.Equal("time,south", File.ReadLines(path).First());
        Assert.Equal(Before, File.ReadAllText($"{path}.bak"));
    }

    [Fact]
    public void A_name_that_is_a_formula_is_written_as_text()
    {
        SeriesOutput.Write(Read("t,=cmd()\n2024-01-01,5", new()).Series, _folder.Combine("out.csv"), keepOthers: false);

        Assert.Equal("time,'=cmd()", File.ReadLines(_folder.Combine("out.csv")).First());
    }

    private static void AssertSeries(string start, int stepMinutes, ImportedSeries imported)
    {
        Assert.Equal((start, stepMinutes), (TimeText.Format(imported.Series.Start), (int)imported.Series.Step.TotalMinutes));
        Assert.Equal([100, 101, 102], imported.Series.Column(0).ToArray());
    }

    private ImportedSeries Read(string text, SeriesImportOptions options) =>
        SeriesImport.Read(_folder.Write("download.csv", text), options);
}
