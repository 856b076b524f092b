using System.Diagnostics;
using System.Text.Json;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>A day's trend through the REST API, of a point that changed every second, with ten million rows in PostgreSQL.</summary>
internal static class TrendBenchmark
{
    private const double TargetMs = 100;
    private const int Points = 116;
    private const int Seconds = 86_400;
    private const int WarmUps = 16;
    private const double Peak = 1000;

    private static readonly DateTimeOffset Day = new(2024, 6, 1, 0, 0, 0, TimeSpan.Zero);

    public static async Task<bool> RunAsync(TextWriter output)
    {
        await using var bench = await HistorianBench.StartAsync();
        await FillAsync(bench);

        // The server does both as rows come in over a day. The first lets the index answer alone; the second ends the load's writing.
        await bench.QueryAsync("VACUUM ANALYZE samples");
        await bench.QueryAsync("CHECKPOINT");
        using var api = (await bench.StartScadaAsync()).Api;
        List<double> milliseconds = [];
        for (var id = 1; id <= Points; id++)
        {
            var watch = Stopwatch.StartNew();
            var trend = await api.GetStringAsync(Invariant($"/api/v1/trend?tag=p{id}&from={Day:s}Z&to={Day.AddDays(1):s}Z&steps=1000"));
            milliseconds.Add(watch.Elapsed.TotalMilliseconds);
            if (JsonElement.Parse(trend).GetProperty("steps").EnumerateArray().Max(step => step.GetProperty("max").GetDouble()) != Peak)
            {
                throw new InvalidOperationException("The trend has lost its peak.");
            }
        }

        var sorted = milliseconds.Skip(WarmUps).Order().ToList();
        var (median, p95) = (sorted[sorted.Count / 2], sorted[(sorted.Count * 95 / 100) - 1]);
        output.WriteLine(
            Invariant($"{Points * Seconds:N0} rows stored; {Seconds:N0} samples to 1,000 steps, for {sorted.Count} points once each"));
        output.WriteLine(
            Invariant($"Median {median:F0} ms, p95 {p95:F0} ms (target: under {TargetMs}); the first after start {milliseconds[0]:F0} ms"));
        return p95 < TargetMs;
    }

    /// <summary>In the order of time, as in service, so that one point's rows are spread over the whole table.</summary>
    private static async Task FillAsync(HistorianBench bench)
    {
        var ids = Enumerable.Range(1, Points).ToList();
        var points = ids.ConvertAll(id => new PointState(id, Invariant($"p{id}"), "rtu", PointKind.Analog, "MW", null, false));
        await bench.Database.History.WriteAsync(points, [.. At(0)], [], CancellationToken.None);
        await using var connection = await bench.ConnectAsync();
        foreach (var load in Enumerable.Range(1, Seconds - 1).SelectMany(At).Chunk(100_000))
        {
            await PostgresHistory.CopyAsync(connection, "samples", load, CancellationToken.None);
        }

        IEnumerable<PointSample> At(int second) => ids.Select(id =>
            new PointSample(
                id, new Reading(second == 700 * id ? Peak : Math.Sin(second + id), Day.ToUnixTimeMilliseconds() + (second * 1000L), 0)));
    }
}
