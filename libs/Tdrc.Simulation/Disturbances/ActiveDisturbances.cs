using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>A disturbance that holds now. A trip by protection is one too, until its lockout ends.</summary>
/// <param name="Target">The element itself, never "largest"; a meter's tag; empty for all farms or the whole load.</param>
/// <param name="Until">Null for good.</param>
public sealed record ActiveDisturbance(DisturbanceType Type, string Target, double Size, DateTimeOffset? Until);

/// <summary>Reads the disturbances off the state that they have left, so that a saved run has them too.</summary>
internal static class ActiveDisturbances
{
    /// <summary>Each with the action that ends it.</summary>
    public static List<(ActiveDisturbance Disturbance, Action End)> Of(World world)
    {
        var (grid, state) = (world.Grid, world.State);
        List<(ActiveDisturbance, Action)> active = [];
        void Add(DisturbanceType type, string target, double size, long until, Action end)
        {
            if (until > state.Seconds)
            {
                DateTimeOffset? time = until == SimulationState.Never ? null : state.Start.AddSeconds(until);
                active.Add((new ActiveDisturbance(type, target, size, time), end));
            }
        }

        foreach (var (unit, data) in state.Units.Zip(grid.Units).Where(unit => unit.First.RunState == UnitRunState.Tripped))
        {
            Add(DisturbanceType.UnitTrip, data.Id, 0, unit.TrippedUntil, () => unit.TrippedUntil = state.Seconds);
        }

        foreach (var (store, data) in state.Stores.Zip(grid.Stores).Where(store => store.First.IsTripped))
        {
            Add(DisturbanceType.StoreTrip, data.Id, 0, store.TrippedUntil, () => store.TrippedUntil = state.Seconds);
        }

        foreach (var (index, branch) in state.Branches.Index().Where(branch => !branch.Item.Closed))
        {
            Add(DisturbanceType.LineTrip, Invariant($"{index + 1}"), 0, branch.TrippedUntil, () => branch.TrippedUntil = state.Seconds);
        }

        foreach (var lasting in state.Lasting)
        {
            Add(lasting.Type, TargetOf(grid, lasting), lasting.Size, lasting.Until, () => state.Lasting.Remove(lasting));
        }

        foreach (var fault in state.MeterFaults)
        {
            Add(fault.Type, fault.Meter.TagIn(grid), fault.Size, fault.Until, () => state.MeterFaults.Remove(fault));
        }

        return active;
    }

    /// <returns>Whether there was any to end.</returns>
    public static bool End(World world, DisturbanceType type, string target)
    {
        var ending = Of(world).FindAll(active => active.Disturbance.Type == type && active.Disturbance.Target == target);
        foreach (var (_, end) in ending)
        {
            end();
            world.RequestFlow();
        }

        return ending.Count > 0;
    }

    private static string TargetOf(GridCase grid, LastingDisturbance lasting) => lasting switch
    {
        { Index: < 0 } => "",
        { Type: DisturbanceType.WindCollapse } => grid.Farms[lasting.Index].Id,
        _ => Invariant($"{grid.Network.Buses[lasting.Index].Id}"),
    };
}
