namespace Tdrc.Simulation;

/// <summary>Under-frequency load shedding, blackouts, and the way back from both.</summary>
internal static class LoadRelays
{
    // On a 50 Hz grid: 7.5% of the load at each of 49.0, 48.8 and so on to 48.0 Hz.
    private const int Stages = 6;
    private const double FirstStageShare = 0.02;
    private const double StageGapShare = 0.004;
    private const double LoadSharePerStage = 0.075;

    private const double HoldMinutes = 5;
    private const double RestoringFrequencyShare = 0.002;
    private const double KeptHeadroomShare = 0.02;
    private const double MostRestoredPerSecond = 0.02 / 60;

    public static void ShedIfLow(World world, Island island)
    {
        var fall = -island.DeviationHz / world.Options.NominalHz;
        for (var stage = 1; stage <= Stages && fall >= FirstStageShare + ((stage - 1) * StageGapShare); stage++)
        {
            var beforeMw = island.LoadMw;
            if (Drop(world, island, stage * LoadSharePerStage))
            {
                Injections.UpdateLoads(world, island);
                var (droppedMw, hz) = (beforeMw - island.LoadMw, world.Options.NominalHz + island.DeviationHz);
                world.Log(GridEventKind.LoadShed, $"Under-frequency stage {stage} shed {droppedMw:F1} MW at {hz:F2} Hz.", stage, droppedMw);
            }
        }
    }

    /// <summary>Opens a dead island's feeders and farms, so that they come back step by step once it is live.</summary>
    public static void BlackOut(World world, Island island)
    {
        foreach (var farm in island.Farms)
        {
            world.State.Farms[farm].CeilingMw = 0;
        }

        foreach (var machine in island.Machines)
        {
            machine.State.DeviationHz = 0;
        }

        if (Drop(world, island, 1))
        {
            var (count, id, mw) = (island.Buses.Length, world.Grid.Network.Buses[island.Buses[0]].Id, island.DroppedMw);
            world.Log(GridEventKind.Blackout, $"The {count}-bus island at bus {id} is dead, with {mw:F1} MW of load.", value: mw);
        }
    }

    /// <summary>One second of bringing dropped load back, with half of the ramp that the units have to spare.</summary>
    public static void Restore(World world, Island island)
    {
        var (isDropped, isHeld) = (false, false);
        foreach (var bus in island.Buses)
        {
            isDropped |= world.State.Buses[bus].DroppedShare > 0;
            isHeld |= world.State.Buses[bus].DroppedUntil > world.State.Seconds;
        }

        if (!isDropped)
        {
            return;
        }

        var on = island.Machines.Where(machine => machine.IsOn).ToList();
        var headroomMw = on.Sum(machine => machine.Unit.MaxMw - machine.OutputMw) - (KeptHeadroomShare * island.LoadMw);
        var rampMw = on.Where(machine => machine.OutputMw < machine.Unit.MaxMw).Sum(machine => machine.UpMwPerSecond);
        var isCalm = !isHeld && island.DeviationHz > -RestoringFrequencyShare * world.Options.NominalHz;
        var steadyMw = isCalm ? Math.Min(Math.Min(headroomMw, rampMw / 2), MostRestoredPerSecond * (island.LoadMw + island.DroppedMw)) : 0;

        // What the units give at their least has to go somewhere at once. That is how a dead island starts again.
        var leastMw = island.Machines.Sum(machine => machine.IsOn ? machine.Unit.MinMw : machine.OutputMw);
        var pickUpMw = Math.Max(steadyMw, leastMw - island.LoadMw - island.LossesMw);
        if (pickUpMw <= 0)
        {
            return;
        }

        var remaining = pickUpMw >= island.DroppedMw ? 0 : 1 - (pickUpMw / island.DroppedMw);
        foreach (var bus in island.Buses)
        {
            world.State.Buses[bus].DroppedShare *= remaining;
        }

        Injections.UpdateLoads(world, island);
        if (remaining == 0)
        {
            world.Log(GridEventKind.LoadRestored, $"All dropped load is connected again.");
        }
    }

    private static bool Drop(World world, Island island, double share)
    {
        var acted = false;
        foreach (var bus in island.Buses)
        {
            var state = world.State.Buses[bus];
            if (state.DroppedShare < share)
            {
                (state.DroppedShare, state.DroppedUntil, acted) = (share, world.After(HoldMinutes), true);
                world.RequestFlow();
            }
        }

        return acted;
    }
}
