using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <param name="Phase">Numbered as <see cref="UnitPhase"/>.</param>
internal sealed record StoreTelemetry(Meter Phase, Meter Mw, Meter EnergyMwh, Meter TargetMw, Meter VoltageTargetPu, bool IsLocked)
{
    public Meter Mvar { get; init; }

    /// <summary>Without its charge, no order to it can be judged.</summary>
    public bool IsSeen => Mw.IsGood && EnergyMwh.IsGood;
}

public sealed record StoreState : FlexibleState
{
    public required double EnergyMwh { get; init; }

    /// <summary>While its charge is not seen, it is taken to have gone on as it last did.</summary>
    /// <param name="before">The state of the snapshot before, and the hours since then.</param>
    internal static StoreState Of(Store store, StoreTelemetry meters, (StoreState State, double Hours)? before)
    {
        var isTripped = meters.Phase.Last == (int)UnitPhase.Tripped;
        var energyMwh = meters.EnergyMwh.Good
            ?? (before is var (state, hours) ? store.EnergyAfterMwh(state.EnergyMwh, state.OutputMw, hours) : meters.EnergyMwh.Last)
            ?? store.InitialMwh;
        energyMwh = Math.Clamp(energyMwh, 0, store.EnergyMwh);
        var (leastMw, mostMw) = meters.Mw.IsGood ? (-store.ChargeMw, store.PowerMw) : store.RangeFor(energyMwh, 1.0 / 60);
        return new StoreState
        {
            Bus = store.Bus,
            RatingMw = store.PowerMw,
            OutputMw = isTripped ? 0 : Math.Clamp(meters.Mw.Best ?? 0, leastMw, mostMw),
            EnergyMwh = energyMwh,
            TargetMw = meters.TargetMw.Good,
            VoltagePu = meters.VoltageTargetPu.AsVoltagePu,
            TakesVoltageOrders = meters.VoltageTargetPu.IsGood,
            IsTripped = isTripped,
            IsLocked = meters.IsLocked,
            IsHeld = meters.IsLocked || isTripped || !meters.IsSeen,
        };
    }
}
