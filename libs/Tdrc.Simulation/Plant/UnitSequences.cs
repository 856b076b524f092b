namespace Tdrc.Simulation;

/// <summary>A unit's way round Off, Starting, On and Stopping, and its trips.</summary>
internal static class UnitSequences
{
    public static void Advance(World world)
    {
        foreach (var machine in world.Machines)
        {
            var state = machine.State;
            if (machine.External is not null)
            {
                continue;
            }

            switch (state.RunState)
            {
                case UnitRunState.Starting when state.ReferenceMw + machine.StartMwPerSecond < machine.Unit.MinMw:
                    state.ReferenceMw += machine.StartMwPerSecond;
                    break;
                case UnitRunState.Starting:
                    state.ReferenceMw = Math.Max(state.ReferenceMw, machine.Unit.MinMw);
                    Enter(world, machine, UnitRunState.On, "is on");
                    break;
                case UnitRunState.Stopping when state.ReferenceMw > machine.StopMwPerSecond:
                    state.ReferenceMw -= machine.StopMwPerSecond;
                    break;
                case UnitRunState.Stopping:
                    state.ReferenceMw = 0;
                    Enter(world, machine, UnitRunState.Off, "is off");
                    break;
                case UnitRunState.Tripped when world.State.Seconds >= state.TrippedUntil:
                    Enter(world, machine, UnitRunState.Off, "is ready to start again");
                    break;
            }
        }
    }

    public static void Start(World world, Machine machine)
    {
        var (totals, hoursOff) = (world.State.Totals, (world.State.Seconds - machine.State.ChangedAt) / 3600);
        var cost = machine.Unit.StartupSteps.LastOrDefault(step => step.HoursOff <= hoursOff)?.Cost ?? machine.Unit.StartupCost;
        world.State.Totals = totals with { Starts = totals.Starts + 1, OperatingCost = totals.OperatingCost + cost };
        machine.State.ChangedAt = world.State.Seconds;
        Enter(world, machine, UnitRunState.Starting, "is starting");
    }

    public static void Stop(World world, Machine machine)
    {
        var (totals, state) = (world.State.Totals, machine.State);
        world.State.Totals = totals with { OperatingCost = totals.OperatingCost + machine.Unit.ShutdownCost };
        (state.ReferenceMw, state.GovernorMw, state.TargetMw, state.ChangedAt) = (machine.OutputMw, 0, 0, world.State.Seconds);
        Enter(world, machine, UnitRunState.Stopping, "is stopping");
    }

    public static void Trip(World world, Machine machine, long until, string cause)
    {
        var (totals, state, lostMw) = (world.State.Totals, machine.State, machine.OutputMw);
        world.State.Totals = totals with { UnitTrips = totals.UnitTrips + 1 };
        (state.ReferenceMw, state.GovernorMw, state.TargetMw, state.ChangedAt, state.TrippedUntil) = (0, 0, 0, world.State.Seconds, until);
        Enter(world, machine, UnitRunState.Tripped, FormattableString.Invariant($"tripped from {lostMw:F1} MW: {cause}"));
    }

    /// <summary>Takes the state that an external unit's measured power shows.</summary>
    public static void Follow(World world, Machine machine, UnitRunState shown)
    {
        var state = machine.State;
        if (shown == state.RunState)
        {
            return;
        }

        if (shown == UnitRunState.Tripped)
        {
            Trip(world, machine, until: world.State.Seconds, "its equipment is silent");
            return;
        }

        if (shown == UnitRunState.On && !machine.IsRunning)
        {
            state.ChangedAt = world.State.Seconds;
        }

        Enter(world, machine, shown, shown == UnitRunState.On ? "is on" : "is off");
    }

    private static void Enter(World world, Machine machine, UnitRunState next, string what)
    {
        machine.State.RunState = next;
        world.RequestFlow();
        world.Log(GridEventKind.UnitState, $"Unit {machine.Unit.Id} {what}.", machine.Index, (int)next);
    }
}
