using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>A <see cref="Situation"/> with everything by its id, and branches by their numbers from 1.</summary>
internal sealed record ObservationMessage(
    string Time,
    string Reason,
    string? LastFault,
    double DemandMw,
    double FrequencySag,
    bool IsEstimated,
    IReadOnlyList<string> Unseen,
    IReadOnlyList<string> RejectedMeters,
    Dictionary<string, UnitState> Units,
    Dictionary<string, FarmState> Farms,
    Dictionary<string, StoreState> Stores,
    Dictionary<int, BusState> Buses,
    Dictionary<int, BranchState> Branches,
    OutlookMessage Outlook)
{
    public static ObservationMessage Of(Situation situation)
    {
        var (grid, state) = (situation.Grid, situation.State);
        return new ObservationMessage(
            TimeText.Format(state.Time),
            situation.Reason,
            situation.LastFault,
            state.DemandMw,
            state.FrequencySag,
            state.IsEstimated,
            state.Unseen,
            state.RejectedMeters,
            grid.Units.Select(unit => unit.Id).Zip(state.Units).ToDictionary(),
            grid.Farms.Select(farm => farm.Id).Zip(state.Farms).ToDictionary(),
            grid.Stores.Select(store => store.Id).Zip(state.Stores).ToDictionary(),
            grid.Network.Buses.Select(bus => bus.Id).Zip(state.Buses).ToDictionary(),
            state.Branches.Index().ToDictionary(branch => branch.Index + 1, branch => branch.Item),
            OutlookMessage.Of(situation.Outlook, situation));
    }
}
