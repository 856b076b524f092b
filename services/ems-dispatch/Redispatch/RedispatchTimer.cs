namespace Tdrc.Ems;

/// <summary>Says when a re-dispatch is due, and why. Intervals that were missed are skipped.</summary>
internal sealed class RedispatchTimer
{
    public static readonly TimeSpan Interval = TimeSpan.FromMinutes(15);

    /// <summary>The time that the last orders get to act before low frequency, an overload or an imbalance calls for new ones.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMinutes(5);

    /// <summary>The share of the load that secondary control may carry before the set points are renewed.</summary>
    private const double ImbalanceShare = 0.03;

    private GridState? _last;
    private string? _asked;

    /// <summary>Null before the first re-dispatch.</summary>
    public DateTimeOffset? Next { get; private set; }

    public void Ask(string reason) => _asked = reason;

    public void StandBy() => (_last, _asked, Next) = (null, null, null);

    /// <returns>Null if none is due.</returns>
    public string? ReasonFor(NetworkAnalysis network, bool isOverloadUrgent)
    {
        var state = network.State;
        var hasSettled = state.Time >= _last?.Time + Settling;
        return _last is null ? "start"
            : !state.HasSameOutages(_last) ? "outage"
            : state.Time >= Next ? "schedule"
            : _asked is not null ? _asked
            : hasSettled && state.IsFrequencyLow ? "frequency"
            : hasSettled && (isOverloadUrgent || network.BranchesAbove(1).Any()) ? "overload"
            : hasSettled && !state.IsShedding && Math.Abs(state.RegulationMw) > ImbalanceShare * state.DemandMw ? "imbalance"
            : null;
    }

    public void Done(GridState state) => (_last, _asked, Next) = (state, null, Timeframe.From(state.Time, Interval, Interval).TimeOf(1));
}
