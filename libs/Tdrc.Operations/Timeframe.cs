namespace Tdrc.Operations;

internal sealed record Timeframe(DateTimeOffset Start, TimeSpan Period, int PeriodCount)
{
    public IEnumerable<int> Periods => Enumerable.Range(0, PeriodCount);

    public DateTimeOffset End => TimeOf(PeriodCount);

    /// <summary>The whole periods that begin with the one that holds <paramref name="now"/>.</summary>
    public static Timeframe From(DateTimeOffset now, TimeSpan period, TimeSpan length) =>
        new(now.AddTicks(-(now.UtcTicks % period.Ticks)), period, (int)Math.Ceiling(length / period));

    public DateTimeOffset TimeOf(int period) => Start.AddTicks(Period.Ticks * period);

    public DateTimeOffset MiddleOf(int period) => TimeOf(period) + (Period / 2);
}
