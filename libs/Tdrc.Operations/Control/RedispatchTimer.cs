namespace Tdrc.Operations;

/// <summary>Says when a re-dispatch is due, and why. Intervals that were missed are skipped.</summary>
internal sealed class RedispatchTimer
{
    public static readonly TimeSpan Interval = TimeSpan.FromMinutes(15);

    /// <summary>The time that the last orders get to act before an abnormal state calls for new ones.</summary>
    public static readonly TimeSpan Settling = TimeSpan.FromMinutes(2);

    /// <summary>The share of the load that secondary control may carry before the set points are renewed.</summary>
    private const double ImbalanceShare = 0.03;

    private GridState? _last;
    private string? _asked;

    /// <summary>Null before the first re-dispatch.</summary>
    public DateTimeOffset? Next { get; private set; }

    public void Ask(string reason) => _asked = reason;

    public void StandBy()
    {
        _last = null;
        _asked = null;
        Next = null;
    }

    /// <returns>Null if none is due.</returns>
    public string? ReasonFor(NetworkAnalysis now, OperatingSettings settings)
    {
        var state = now.State;
        return _last is null ? "start"
            : !state.IsLike(_last) ? "outage"
            : state.Time >= Next ? "schedule"
            : _asked is not null ? _asked
            : state.Time < _last.Time + Settling ? null
            : state.IsFrequencyLow ? "frequency"
            : now.IsNearRating ? "overload"
            : state.IsShedding ? "restoration"
            : settings.VoltageControl && now.IsNearVoltageLimit ? "voltage"
            : Math.Abs(state.RegulationMw) > ImbalanceShare * state.DemandMw ? "imbalance"
            : null;
    }

    public void Done(GridState state)
    {
        _last = state;
        _asked = null;
        Next = Timeframe.From(state.Time, Interval, Interval).End;
    }
}
