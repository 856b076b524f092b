using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <summary>
/// While frequency is low, part of each unit's output is only lent by its governor, and the load draws less than it will. Frequency
/// returns when the units' ramps have replaced both, so a dispatch that took the meters at their word would never restore it.
/// </summary>
internal sealed class Governors(GridCase grid, EmsSettings settings)
{
    /// <summary>A unit this near its maximum may be held there by its limit, so that droop does not tell its governor's part.</summary>
    private const double SaturatedShare = 0.98;

    /// <summary>With the interval that each dispatch has to act, this makes half an hour to restore frequency.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(15);

    private double[]? _ownMw;
    private DateTimeOffset _seen;
    private DateTimeOffset? _lowSince;

    /// <summary>The state to dispatch from. Show it every snapshot, in order.</summary>
    public GridState Withdrawn(GridState state)
    {
        var (sag, hours) = (state.IsFrequencyLow ? state.FrequencySag : 0, (state.Time - _seen).TotalHours);
        double[] ownMw = [.. grid.Units.Select((unit, index) =>
        {
            var mw = state.Units[index].Status.OutputMw;
            var leastMw = mw - (sag / settings.GovernorDroop * unit.MaxMw);
            return mw < SaturatedShare * unit.MaxMw ? leastMw : Math.Clamp((_ownMw?[index] ?? mw) + Climb(unit, hours), leastMw, mw);
        })];
        (_ownMw, _seen, _lowSince) = (ownMw, state.Time, state.IsFrequencyLow ? _lowSince ?? state.Time : null);
        if (_lowSince is not { } since)
        {
            return state;
        }

        var graceHours = (since + Grace - state.Time).TotalHours;
        return state with
        {
            Units = [.. state.Units.Select((unit, index) => NoHigherThan(ownMw[index] + Climb(grid.Units[index], graceHours), unit))],
            // Load falls by about 1% for each 1% of frequency.
            Buses = [.. state.Buses.Select(bus => bus with { ServedMw = bus.ServedMw * (1 + sag) })],
        };
    }

    private static UnitState NoHigherThan(double mw, UnitState unit) => unit.Status is { Phase: UnitPhase.On, IsHeld: false } status
        ? unit with { Status = status with { OutputMw = Math.Min(status.OutputMw, mw) } }
        : unit;

    private static double Climb(Unit unit, double hours) => hours > 0 ? unit.RampMwPerHour * hours : 0;
}
