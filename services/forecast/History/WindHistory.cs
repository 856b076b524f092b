using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Forecast;

/// <summary>The case's wind up to the platform's first start, and SCADA's from then on. The case's later rows are never read.</summary>
internal sealed class WindHistory
{
    private readonly ScadaWind _scada;

    public WindHistory(TimeSeries caseWind, DateTimeOffset firstStart, ScadaWind scada)
    {
        _scada = scada;
        var known = caseWind.CompletedBy(firstStart);
        var end = known.TimeOf(known.RowAt(firstStart));
        Seed = Join(known.RowCount == 0 ? end : known.Start, end, known);
    }

    /// <summary>The case's part. It ends with the last row before the first start, with a gap if the case's record is older.</summary>
    public TimeSeries Seed { get; }

    /// <summary>All of it, read afresh, so that values which reached SCADA late are in it.</summary>
    public async Task<TimeSeries> ReadAsync(CancellationToken cancellation)
    {
        var until = (await _scada.LatestAsync(cancellation)).Time;
        var oldest = Seed.TimeOf(Seed.RowAt(until - WindModel.LongestHistory(Seed.Step)));
        var measured = await _scada.RowsAsync(oldest > Seed.End ? oldest : Seed.End, until, cancellation);
        return Join(Seed.Start, measured.End, Seed, measured);
    }

    private static TimeSeries Join(DateTimeOffset start, DateTimeOffset end, params TimeSeries[] parts)
    {
        var step = parts[0].Step;
        var rows = (int)Math.Min((end - start).Ticks / step.Ticks, WindModel.LongestHistory(step).Ticks / step.Ticks);
        var columns = parts[0].Names.Select(_ => Enumerable.Repeat(double.NaN, rows).ToArray()).ToArray();
        var joined = new TimeSeries(end.AddTicks(-step.Ticks * rows), step, parts[0].Names, columns);
        foreach (var part in parts.Where(part => part.RowCount > 0 && part.End > joined.Start))
        {
            var offset = joined.RowAt(part.Start);
            foreach (var (farm, column) in columns.Index())
            {
                part.Column(farm)[Math.Max(0, -offset)..].CopyTo(column.AsSpan(Math.Max(0, offset)));
            }
        }

        return joined;
    }
}
