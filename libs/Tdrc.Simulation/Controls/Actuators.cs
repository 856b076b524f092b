namespace Tdrc.Simulation;

/// <summary>Carries out a control that the interlocks have passed.</summary>
internal static class Actuators
{
    public static void Operate(World world, GridControl control)
    {
        var (state, index, value) = (world.State, control.Index, control.Value);
        switch (control.Kind)
        {
            case ControlKind.UnitSetPoint:
                state.Units[index].TargetMw = Math.Clamp(value, 0, world.Grid.Units[index].MaxMw);
                break;
            case ControlKind.UnitRun when value == 1 && state.Units[index].RunState is UnitRunState.Off or UnitRunState.Stopping:
                UnitSequences.Start(world, world.Machines[index]);
                break;
            case ControlKind.UnitRun when value == 0 && state.Units[index].RunState is UnitRunState.Starting or UnitRunState.On:
                UnitSequences.Stop(world, world.Machines[index]);
                break;
            case ControlKind.UnitVoltageSetPoint:
                state.Units[index].VoltageSetPu = value;
                world.RequestFlow();
                break;
            case ControlKind.FarmVoltageSetPoint:
                state.Farms[index].VoltageSetPu = value;
                world.RequestFlow();
                break;
            case ControlKind.UnitAgc:
                state.Units[index].IsOffAgc = value == 0;
                break;
            case ControlKind.FarmCap:
                state.Farms[index].CapMw = Math.Clamp(value, 0, world.Grid.Farms[index].CapacityMw);
                break;
            case ControlKind.BusShed when state.Buses[index].OrderedShedMw != Math.Max(0, value):
                state.Buses[index].OrderedShedMw = Math.Max(0, value);
                world.RequestFlow();
                break;
            case ControlKind.BranchClose when state.Branches[index].Closed != (value == 1):
                Breakers.Switch(world, index, close: value == 1, value == 1 ? "closed by order" : "opened by order");
                break;
            case ControlKind.BranchClose:
                // An order to open a tripped breaker keeps it open after its lockout.
                state.Branches[index].Recloses = false;
                break;
            default:
                world.FlexibleOf(control)?.Operate(world, control);
                break;
        }
    }
}
