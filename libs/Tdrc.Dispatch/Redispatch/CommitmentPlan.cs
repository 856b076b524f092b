namespace Tdrc.Dispatch;

/// <summary>When a day-ahead plan has each unit on.</summary>
/// <param name="On">By unit, then period.</param>
public sealed record CommitmentPlan(DateTimeOffset Start, TimeSpan Period, IReadOnlyList<IReadOnlyList<bool>> On)
{
    internal DateTimeOffset End => Start + (Period * (On is [var first, ..] ? first.Count : 0));

    /// <summary>The first period also stands for all time before the plan, and the last for all time after it.</summary>
    public bool IsOn(int unit, DateTimeOffset time) => On[unit][PeriodAt(unit, time)];

    /// <summary>Whether the unit is on at any time from <paramref name="from"/> until just before <paramref name="to"/>.</summary>
    internal bool IsOnWithin(int unit, DateTimeOffset from, DateTimeOffset to) =>
        On[unit].Take(PeriodAt(unit, from)..(PeriodAt(unit, to.AddTicks(-1)) + 1)).Contains(true);

    private int PeriodAt(int unit, DateTimeOffset time) => (int)Math.Clamp((time - Start).Ticks / Period.Ticks, 0, On[unit].Count - 1);
}
