using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>
/// A DC model never starts a unit for its Mvar. So where a schedule breaks a limit in AC, idle units are tried in AC, those at the lowest
/// voltages first.
/// </summary>
/// <param name="posed">The problem that the schedule solves.</param>
internal sealed class VoltageSupport(DispatchProblem posed, AcDispatcher ac, Priorities prices)
{
    private const int MostTrials = 4;

    /// <summary>A unit is needed if it saves as much as shedding this would cost.</summary>
    private const double WorthMw = 0.5;

    /// <summary>The units that a period needs beyond those that run in <paramref name="check"/>.</summary>
    public List<int> Needed(int t, Instant instant, AcDispatch check, CancellationToken cancellation)
    {
        List<int> needed = [];
        HashSet<int> idle = [.. Enumerable.Range(0, posed.Units.Count).Where(unit => !instant.Units[unit].HoldsVoltage && CanRun(unit, t))];
        for (var trial = 0; trial < MostTrials && idle.Count > 0 && check.Breaches.Count > 0; trial++)
        {
            var candidate = idle.MinBy(unit => check.Flow.VoltagePu[posed.Network.IndexOf(posed.Units[unit].Bus)]);
            idle.Remove(candidate);
            UnitOffer[] units = [.. instant.Units];
            units[candidate] = UnitOffer.At(posed.Units[candidate].MinMw, holdsVoltage: true);
            var supported = ac.Solve(instant with { Units = units }, check.Flow, cancellation);
            if (supported.Flow.Converged && check.PenaltyPerHour - supported.PenaltyPerHour > WorthMw * prices.ShedPerMwh)
            {
                needed.Add(candidate);
                instant = instant with { Units = units };
                check = supported;
            }
        }

        return needed;
    }

    /// <summary>The rules of a unit that pays as much as shed load for each period in which it is needed and off.</summary>
    public static UnitRule[] Rules(IReadOnlyList<UnitRule> rules, Func<int, bool> isNeeded, Priorities prices, double periodHours) =>
        [.. rules.Select((rule, t) => isNeeded(t) && rule.Commitment == Commitment.Free
            ? new UnitRule { OffCost = prices.ShedPerMwh * periodHours }
            : rule)];

    private bool CanRun(int unit, int t) => posed.Rules![unit][t].Commitment == Commitment.Free
        && !posed.Units[unit].Outages.Any(outage => outage.From < posed.Outlook.TimeOf(t + 1) && outage.To > posed.Outlook.TimeOf(t));
}
