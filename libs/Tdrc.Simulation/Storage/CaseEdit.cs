using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>Carries a saved state over to an edited case. What remains keeps its state, a new unit is off, and meters are sound.</summary>
/// <param name="before">The equipment of <paramref name="saved"/>; empty if that is not known.</param>
internal sealed class CaseEdit(GridCase grid, SimulationState saved, Inventory before)
{
    private readonly Inventory _after = Inventory.Of(grid);

    /// <summary>False if a unit that was running is gone. The others are then loaded anew, to spare the grid a trip.</summary>
    public bool KeepsBalance => saved.Units.Index()
        .All(unit => unit.Item.RunState == UnitRunState.Off || _after.Units.Contains(before.Units.ElementAtOrDefault(unit.Index)));

    public SimulationState CarryOver()
    {
        var fresh = InitialState.Of(grid, saved.Start, saved.Options);
        UnitState[] idle = [.. fresh.Units.Select(unit => new UnitState { RunState = UnitRunState.Off, ChangedAt = unit.ChangedAt })];
        return new SimulationState
        {
            Options = saved.Options,
            Start = saved.Start,
            Seconds = saved.Seconds,
            Totals = saved.Totals,
            RecentFrequency = saved.RecentFrequency,
            Units = KeepsBalance ? Merge(idle, _after.Units, saved.Units, before.Units) : fresh.Units,
            Farms = Merge(fresh.Farms, _after.Farms, saved.Farms, before.Farms),
            Stores = Merge(fresh.Stores, _after.Stores, saved.Stores, before.Stores),
            Buses = Merge(fresh.Buses, _after.Buses, saved.Buses, before.Buses),
            Branches = Merge(fresh.Branches, _after.Branches, saved.Branches, before.Branches),
            Scheduled = saved.Scheduled.FindAll(scheduled => DisturbanceRules.Fault(grid, scheduled.Disturbance) is null),
            Lasting = [.. saved.Lasting.Select(Renumbered).OfType<LastingDisturbance>()],
        };
    }

    private static T[] Merge<T>(T[] fresh, string[] names, T[] kept, string[] keptNames)
    {
        var byName = keptNames.Zip(kept).ToDictionary(pair => pair.First, pair => pair.Second);
        return [.. fresh.Zip(names, (state, name) => byName.GetValueOrDefault(name, state))];
    }

    /// <returns>Null if its bus or farm is gone.</returns>
    private LastingDisturbance? Renumbered(LastingDisturbance lasting)
    {
        if (lasting.Index < 0)
        {
            return lasting;
        }

        var index = lasting.Type == DisturbanceType.WindCollapse
            ? Array.IndexOf(_after.Farms, before.Farms.ElementAtOrDefault(lasting.Index))
            : Array.IndexOf(_after.Buses, before.Buses.ElementAtOrDefault(lasting.Index));
        return index < 0 ? null : lasting with { Index = index };
    }
}
