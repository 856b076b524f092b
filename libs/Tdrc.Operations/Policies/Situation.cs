using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>All that a policy may know. It holds nothing from the future but forecasts.</summary>
public sealed class Situation
{
    private readonly IProposer _ems;

    internal Situation(GridCase grid, GridState state, Outlook outlook, string reason, string? lastFault, IProposer ems)
    {
        Grid = grid;
        State = state;
        Outlook = outlook;
        Reason = reason;
        LastFault = lastFault;
        _ems = ems;
    }

    /// <summary>The case, with no wind record, and with the risk levels that operators have set.</summary>
    public GridCase Grid { get; }

    public GridState State { get; }

    /// <summary>The wind of the next hour, by quarters.</summary>
    public Outlook Outlook { get; }

    /// <summary>Why a decision is due: "schedule", "outage" and so on.</summary>
    public string Reason { get; }

    /// <summary>Why the policy's last answer was set aside; null if it was not.</summary>
    public string? LastFault { get; }

    /// <summary>The system load that the EMS expects at a time, without losses.</summary>
    public double ExpectedLoadMw(DateTimeOffset time) => LoadForecast.DemandMw(Grid, State, time).Sum();

    /// <summary>
    /// The EMS's own orders. Only this call solves for them, and for the plan behind them, so a policy that makes none pays for neither.
    /// The time that it takes does not count against the policy.
    /// </summary>
    /// <param name="under">The settings and outlook to solve under; null for the EMS's own.</param>
    public Task<IReadOnlyList<Order>> ProposeAsync(Answer? under = null) => _ems.ProposeAsync(under ?? Answer.Proposal);

    /// <summary>The wind from the present period to the case's horizon, as a plan would see it.</summary>
    public Task<Outlook> DayOutlookAsync() => _ems.DayOutlookAsync();
}

/// <summary>The work that the EMS does for one decision, and only when it is asked for.</summary>
internal interface IProposer
{
    Task<IReadOnlyList<Order>> ProposeAsync(Answer under);

    Task<Outlook> DayOutlookAsync();
}
