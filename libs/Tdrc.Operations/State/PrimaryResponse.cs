using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>
/// While frequency is low, part of each unit's output is its governor's response, and the load draws less than it will. Frequency
/// returns when the units' ramps have replaced both, so a dispatch that took the meters at their word would never restore it.
/// </summary>
internal static class PrimaryResponse
{
    /// <summary>A unit this near its maximum is held there by its limit, so that droop does not tell its governor's part.</summary>
    private const double SaturatedShare = 0.98;

    /// <summary>How long the dispatch may lean on the governors.</summary>
    private static readonly TimeSpan Allowed = TimeSpan.FromMinutes(20);

    /// <summary>The state to dispatch from: without the response that the units' ramps cannot replace in the time that is left.</summary>
    public static GridState Withdrawn(NetworkAnalysis now, double droop)
    {
        var state = now.State;
        if (now.FrequencyLowSince is not { } since)
        {
            return state;
        }

        var hoursLeft = (since + Allowed - state.Time).TotalHours;
        UnitState Lowered(UnitState unit, Unit data)
        {
            var responds = unit is { Phase: UnitPhase.On, IsHeld: false } && unit.OutputMw < SaturatedShare * data.MaxMw;
            var responseMw = responds ? state.FrequencySag / droop * data.MaxMw : 0;
            var replacedMw = hoursLeft > 0 ? data.RampMwPerHour * hoursLeft : 0;
            return unit with { OutputMw = unit.OutputMw - Math.Max(0, responseMw - replacedMw) };
        }

        return state with
        {
            Units = [.. state.Units.Zip(now.Grid.Units, Lowered)],
            // Load falls by about 1% for each 1% of frequency.
            Buses = [.. state.Buses.Select(bus => bus with { ServedMw = bus.ServedMw * (1 + state.FrequencySag) })],
        };
    }
}
