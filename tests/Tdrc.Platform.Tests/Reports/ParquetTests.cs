using Tdrc.Cases;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class ParquetTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly TinyCase _case = new();

    private string Out => _case.Folder.Combine("out");

    public void Dispose() => _case.Dispose();

    [Fact]
    public async Task Another_library_reads_each_type_with_its_gaps_over_several_groups_of_rows()
    {
        var local = new DateTimeOffset(2030, 1, 1, 2, 0, 0, TimeSpan.FromHours(2));
        var table = new Table<int>()
            .Time("time", row => local.AddMilliseconds(row))
            .Text("name", row => row == 1 ? null : "=ø")
            .Number("mw", row => 1.0 / row)
            .WholeNumber("count", row => row == 2 ? null : -row);

        await table.SaveAsync(Out, TableFormat.Parquet, Enumerable.Range(0, 100_001), TestContext.Current.CancellationToken);

        using var read = new ParquetTable($"{Out}.parquet");
        Assert.Equal(2, read.GroupCount);
        Assert.Equal(Start.AddSeconds(100), read.UtcTimes("time")[^1]);
        Assert.Equal(["=ø", null, "=ø"], read.Column<string?>("name").Take(3));
        Assert.Equal([null, 1, 0.5], read.Column<double?>("mw")[..3]);
        Assert.Equal([0, -1, null], read.Column<int?>("count")[..3]);
    }

    [Fact]
    public async Task A_solves_tables_have_the_columns_and_rows_of_the_csv_files_that_they_replace()
    {
        await _case.RunAsync("solve", "--evaluate", "10", "--out", Out);
        var csvFiles = Directory.GetFiles(Out, "*.csv").ToDictionary(path => path, File.ReadAllLines);

        await _case.RunAsync("solve", "--evaluate", "10", "--out", Out, "--format", "parquet");

        Assert.Equal((8, 0), (csvFiles.Count, Directory.GetFiles(Out, "*.csv").Length));
        Assert.All(csvFiles, csv =>
        {
            using var table = new ParquetTable(Path.ChangeExtension(csv.Key, "parquet"));
            Assert.Equal(csv.Value[0].Split(','), table.Headings);
            Assert.Equal(csv.Value.Length - 1, table.RowCount);
        });
        using var units = Read("unit-schedule");
        Assert.Equal([Start, Start, Start.AddHours(1), Start.AddHours(1)], units.UtcTimes("time"));
        Assert.Equal([TinyCase.OddId, "G2", TinyCase.OddId, "G2"], units.Column<string>("unit"));
        Assert.Equal([40, 0, 80, 50], units.Column<double?>("p_mw"));
    }

    [Fact]
    public async Task A_study_has_its_varied_numbers_as_numbers_and_no_cost_where_it_is_infeasible()
    {
        await _case.RunAsync("study", "--vary", "ambiguity=l1", "reserve_up_min_mw=0,1.8e2", "--out", Out, "--format", "parquet");

        using var sweep = Read("sweep");
        Assert.Equal(["l1", "l1"], sweep.Column<string>("ambiguity"));
        Assert.Equal([0, 180], sweep.Column<double?>("reserve_up_min_mw"));
        Assert.Equal([true, false], sweep.Column<double?>("total_cost").Select(cost => cost.HasValue));
    }

    [Fact]
    public async Task A_simulations_trace_has_a_row_for_each_scan()
    {
        await TdrcCommand.RunAsync(
        [
            "simulate", _case.Folder.Combine("case"), "--start", "2030-01-01", "--hours", "0.05", "--direct",
            "--set", "horizon_h=2", "--out", Out, "--format", "parquet",
        ]);

        using var trace = Read("trace");
        Assert.Equal(Enumerable.Range(0, 4).Select(minute => Start.AddMinutes(minute)), trace.UtcTimes("time"));
        Assert.All(trace.Column<double?>("frequency_min_hz"), hz => Assert.InRange(hz!.Value, 49, 51));
    }

    [Theory]
    [InlineData("--format: 'xlsx' is not one of csv, parquet", "xlsx", true)]
    [InlineData("--format: only --out writes tables", "parquet", false)]
    public async Task A_format_must_be_known_and_have_a_folder(string words, string format, bool hasFolder)
    {
        var run = await _case.RunAsync("solve", ["--format", format, .. hasFolder ? ["--out", Out] : Array.Empty<string>()]);

        Assert.Equal(ExitCode.BadInput, run.ExitCode);
        Assert.Contains(words, run.Error);
    }

    private ParquetTable Read(string name) => new(Path.Combine(Out, $"{name}.parquet"));
}
