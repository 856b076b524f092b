using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>Begins and ends disturbances.</summary>
internal static class Disturber
{
    public static void Advance(World world)
    {
        var state = world.State;
        if (state.Lasting.Count > 0 && state.Lasting.RemoveAll(lasting => lasting.Until <= state.Seconds) > 0)
        {
            world.RequestFlow();
        }

        if (state.MeterFaults.Count > 0)
        {
            state.MeterFaults.RemoveAll(fault => fault.Until <= state.Seconds);
        }

        while (state.Scheduled is [var next, ..] && next.Time <= world.Time)
        {
            state.Scheduled.RemoveAt(0);
            if (Begin(world, next.Disturbance) is { } refusal)
            {
                world.Log(
                    GridEventKind.DisturbanceSkipped, $"A scheduled disturbance was skipped: {refusal}.", disturbance: next.Disturbance);
            }
        }
    }

    /// <returns>Null if it began, or else the reason.</returns>
    public static string? Begin(World world, Disturbance disturbance)
    {
        if (DisturbanceRules.Fault(world.Grid, disturbance) is { } fault)
        {
            return fault.Cause;
        }

        var (index, until) = (DisturbanceRules.IndexOf(world.Grid, disturbance), world.After(disturbance.DurationMinutes));
        switch (disturbance.Type)
        {
            case DisturbanceType.UnitTrip:
                var machine = index >= 0 ? world.Machines[index] : Largest(world);
                if (machine is not { IsRunning: true })
                {
                    return machine is null ? "no unit is running" : $"unit {machine.Unit.Id} is not running";
                }

                Announce(world, disturbance, machine.Index, $"unit {machine.Unit.Id} trips");
                UnitSequences.Trip(world, machine, until, "a fault");
                break;
            case DisturbanceType.StoreTrip:
                var store = world.Flexibles.OfType<StorePlant>().ElementAt(index);
                if (store.IsTripped)
                {
                    return $"store {disturbance.Target} has tripped already";
                }

                Announce(world, disturbance, index, $"store {disturbance.Target} trips");
                store.Trip(world, until, "a fault");
                break;
            case DisturbanceType.LineTrip:
                index = index >= 0 ? index : MostLoaded(world);
                if (index < 0 || !world.State.Branches[index].Closed)
                {
                    return index < 0 ? "no branch is closed" : Invariant($"branch {index + 1} is open");
                }

                Announce(world, disturbance, index, $"branch {index + 1} trips");
                Breakers.Trip(world, index, until, "a fault");
                break;
            case DisturbanceType.WindCollapse when index >= 0 && world.ExternalFarms[index] is not null:
            case DisturbanceType.LoadStep when index >= 0 && world.ExternalLoads[index] is not null:
                return "the element is external, so only its equipment can change its power";
            case DisturbanceType.WindCollapse:
                var farms = index < 0 ? "every wind farm" : $"farm {disturbance.Target}";
                Announce(world, disturbance, index, $"{farms} loses {100 * disturbance.Size:0.#}% of its wind");
                world.State.Lasting.Add(new LastingDisturbance(disturbance.Type, index, disturbance.Size, until));
                break;
            case DisturbanceType.LoadStep:
                var place = index < 0 ? "the system" : $"bus {disturbance.Target}";
                Announce(world, disturbance, index, $"the load of {place} steps by {disturbance.Size:0.###} MW");
                world.State.Lasting.Add(new LastingDisturbance(disturbance.Type, index, disturbance.Size, until));
                world.RequestFlow();
                break;
            case var type when DisturbanceRules.SpoilsMeter(type) && MeterFaults.MeterOf(world.Grid, disturbance) is { } meter:
                Announce(world, disturbance, meter.Index, $"{MeterFaults.Begin(world, disturbance, meter, until)}");
                break;
            default:
                Announce(world, disturbance, index, $"RTU {disturbance.Target} goes out");
                break;
        }

        return null;
    }

    private static Machine? Largest(World world) => world.Machines.Where(machine => machine.IsRunning).MaxBy(machine => machine.OutputMw);

    // Where nothing is rated, the heaviest flow stands in.
    private static int MostLoaded(World world) => Enumerable.Range(0, world.State.Branches.Length)
        .Where(index => world.State.Branches[index].Closed)
        .OrderByDescending(index => world.Flow.Loading[index]).ThenByDescending(world.Flow.Mva)
        .FirstOrDefault(-1);

    private static void Announce(World world, Disturbance disturbance, int index, FormattableString what)
    {
        var span = disturbance.DurationMinutes == 0 ? "for good" : Invariant($"for {disturbance.DurationMinutes:0.##} min");
        world.Log(GridEventKind.Disturbance, $"Disturbance: {what}, {span}.", index, disturbance.Size, disturbance);
    }
}
