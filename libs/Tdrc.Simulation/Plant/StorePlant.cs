using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>A store. Its output fades as it comes to be empty or full.</summary>
internal sealed class StorePlant(Plant data, Store store, StoreState state) : FlexiblePlant(data, Names, state)
{
    private static readonly FlexibleKind Names = new(
        ControlKind.StoreSetPoint, ControlKind.StoreAgc, ControlKind.StoreVoltageSetPoint, ExternalKind.Store, GridEventKind.StoreState);

    private readonly StoreState _state = state;

    public double EnergyMwh => _state.EnergyMwh;

    protected override (double LeastMw, double MostMw) Range => store.RangeFor(_state.EnergyMwh, RampSeconds / 3600);

    protected override SimulationTotals Account(SimulationTotals totals, double hours)
    {
        _state.EnergyMwh = Math.Clamp(store.EnergyAfterMwh(_state.EnergyMwh, OutputMw, hours), 0, store.EnergyMwh);
        var dischargedMwh = hours * Math.Max(0, OutputMw);
        return totals with
        {
            OperatingCost = totals.OperatingCost + (store.EnergyCostPerMwh * dischargedMwh),
            ChargedMwh = totals.ChargedMwh + (hours * Math.Max(0, -OutputMw)),
            DischargedMwh = totals.DischargedMwh + dischargedMwh,
        };
    }
}
