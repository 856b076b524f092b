using Tdrc.V1;

namespace Tdrc.Scada.Tests.Api;

public sealed class HistoryExportTests(Peers peers)
{
    private const string Odd = "=1+1,ø";

    private static readonly string Both = $"tag={Tags.LoadMw}&tag={Uri.EscapeDataString(Odd)}";

    [Fact]
    public async Task Points_share_one_time_axis_with_means_by_time_and_empty_gaps()
    {
        await using var rig = await FedAsync();
        var query = $"{Both}&from={Iso(0)}&to={Iso(35)}&step_seconds=10";

        var csv = await rig.Api.GetStringAsync($"/api/v1/export/history.csv?{query}", Stop);
        using var parquet = await ParquetAsync(rig, query);

        string[] lines =
        [
            $"time,{Tags.LoadMw},\"'{Odd}\"",
            "2024-06-01T00:00:00.000Z,120,",
            "2024-06-01T00:00:10.000Z,200,-7",
            "2024-06-01T00:00:20.000Z,,-7",
            "2024-06-01T00:00:30.000Z,50,-7",
        ];
        Assert.Equal(lines, csv.TrimEnd().Split("\r\n"));
        Assert.Equal(["time", Tags.LoadMw, Odd], parquet.Headings);
        Assert.Equal([Ms(0), Ms(10), Ms(20), Ms(30)], parquet.UtcTimes("time").Select(time => time.ToUnixTimeMilliseconds()));
        Assert.Equal([120, 200, null, 50], parquet.Column<double?>(Tags.LoadMw));
        Assert.Equal([null, -7, -7, -7], parquet.Column<double?>(Odd));
    }

    [Fact]
    public async Task A_long_export_comes_in_blocks_and_values_hold_across_them_but_not_into_the_future()
    {
        await using var rig = await FedAsync();

        using var parquet = await ParquetAsync(rig, $"{Both}&from={Iso(0)}&to={Iso(60_000)}&step_seconds=1");

        Assert.Equal(3, parquet.GroupCount);
        Assert.Equal(Enumerable.Range(0, 60_000).Select(second => Start.AddSeconds(second)), parquet.UtcTimes("time"));
        Assert.Equal(
            Enumerable.Range(0, 60_000).Select(second => second is >= 15 and < 55_000 ? -7 : (double?)null), parquet.Column<double?>(Odd));
    }

    [Fact]
    public async Task A_bad_request_is_refused_before_any_row()
    {
        await using var rig = await FedAsync();
        (string Query, int Status, string Cause)[] faults =
        [
            ("", 400, "1 to 100 points"),
            (string.Join('&', Enumerable.Range(0, 101).Select(number => $"tag=p{number}")), 400, "1 to 100 points"),
            ($"{Both}&tag=nothing", 404, "no point 'nothing'"),
            ($"{Both}&from={Iso(9)}&to={Iso(1)}", 400, "later"),
            ($"{Both}&step_seconds=0", 400, "step_seconds"),
            ($"{Both}&step_seconds=NaN", 400, "step_seconds"),
            ($"{Both}&from={Iso(0)}&to={Iso(5_000_001)}&step_seconds=1", 400, "Raise step_seconds"),
        ];
        foreach (var (query, status, cause) in faults)
        {
            foreach (var format in (string[])["csv", "parquet"])
            {
                using var response = await rig.Api.GetAsync($"/api/v1/export/history.{format}?{query}", Stop);
                Assert.Equal(status, (int)response.StatusCode);
                Assert.Contains(cause, System.Text.Json.JsonElement.Parse(await response.Content.ReadAsStringAsync(Stop)).Text("detail"));
            }
        }
    }

    private static async Task<ParquetTable> ParquetAsync(Rig rig, string query)
    {
        var path = rig.Data.Combine("history.parquet");
        await File.WriteAllBytesAsync(path, await rig.Api.GetByteArrayAsync($"/api/v1/export/history.parquet?{query}", Stop), Stop);
        return new ParquetTable(path);
    }

    private async Task<Rig> FedAsync()
    {
        var rig = await StartAsync(peers);
        rig.SetClock(55_000);
        rig.Feed(
            At(0, Tags.LoadMw, 100), At(8, Tags.LoadMw, 200), At(15, Odd, -7), At(20, Tags.LoadMw, 999, QualityFlag.Invalid),
            At(31, Tags.LoadMw, 50), At(35, Tags.LoadMw, 5000));
        await rig.Handle.WaitUntilStoredAsync(Stop);
        return rig;
    }
}
