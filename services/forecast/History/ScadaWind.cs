using Tdrc.Cases;
using Tdrc.V1;
using Tdrc.Wind;

namespace Tdrc.Forecast;

/// <summary>The farms' available power as SCADA knows it. A call that fails throws <see cref="Grpc.Core.RpcException"/>.</summary>
internal sealed class ScadaWind(GridData.GridDataClient scada, GridCase grid, TimeProvider wall)
{
    private const int ValuesPerCall = 20_000;
    private static readonly TimeSpan SnapshotTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan MeansTimeout = TimeSpan.FromSeconds(30);

    private readonly string[] _tags = [.. grid.Farms.Select(farm => Tags.FarmAvailableMw(farm.Id))];

    /// <summary>The latest good values, and the time up to which SCADA has heard from the RTUs.</summary>
    public async Task<LiveWind> LatestAsync(CancellationToken cancellation)
    {
        var snapshot = await scada.GetSnapshotAsync(new SnapshotRequest(), deadline: In(SnapshotTimeout), cancellationToken: cancellation);
        var good = snapshot.Values.Where(sample => sample.Quality == (uint)QualityFlag.Good).ToLookup(sample => sample.Tag);

        // When the clock runs fast or jumps, telemetry lags behind it. The scans tell how far it has come.
        var scans = good.Where(point => IsScan(point.Key)).Select(point => point.First().TimeMs);
        var heardMs = Math.Min(snapshot.TimeMs, scans.DefaultIfEmpty(snapshot.TimeMs).Min());
        return new LiveWind(
            DateTimeOffset.FromUnixTimeMilliseconds(heardMs),
            [.. _tags.Select(tag => good[tag].FirstOrDefault()?.Value ?? double.NaN)]);
    }

    /// <summary>
    /// The rows of the case's step from <paramref name="from"/> that were complete at <paramref name="until"/>. Empty rows at
    /// the end are left off, as an RTU that comes back may yet fill them.
    /// </summary>
    public async Task<TimeSeries> RowsAsync(DateTimeOffset from, DateTimeOffset until, CancellationToken cancellation)
    {
        var step = grid.Wind.Step;
        var count = _tags.Length == 0 ? 0 : (int)Math.Max(0, (until - from).Ticks / step.Ticks);
        var columns = _tags.Select(_ => Enumerable.Repeat(double.NaN, count).ToArray()).ToArray();
        var rowsPerCall = Math.Max(1, ValuesPerCall / Math.Max(1, _tags.Length));
        for (var first = 0; first < count; first += rowsPerCall)
        {
            var request = new MeansRequest
            {
                Tags = { _tags },
                FromMs = from.AddTicks(step.Ticks * first).ToUnixTimeMilliseconds(),
                StepSeconds = (int)step.TotalSeconds,
                StepCount = Math.Min(rowsPerCall, count - first),
            };
            var means = await scada.GetMeansAsync(request, deadline: In(MeansTimeout), cancellationToken: cancellation);
            foreach (var series in means.Series)
            {
                series.Values.CopyTo(columns[Array.IndexOf(_tags, series.Tag)], first);
            }
        }

        var rows = new TimeSeries(from, step, grid.Wind.Names, columns);
        var measuredEnd = columns.Select(column => Array.FindLastIndex(column, double.IsFinite) + 1).DefaultIfEmpty().Max();
        return rows.CompletedBy(rows.TimeOf(measuredEnd));
    }

    private static bool IsScan(string tag) =>
        tag.StartsWith("rtu.", StringComparison.Ordinal) && tag.EndsWith(".scan", StringComparison.Ordinal);

    private DateTime In(TimeSpan timeout) => (wall.GetUtcNow() + timeout).UtcDateTime;
}
