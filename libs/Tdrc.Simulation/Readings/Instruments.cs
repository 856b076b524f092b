using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>Reads the grid, exactly or as its meters do.</summary>
internal static class Instruments
{
    // At the default 0.2% on power: 0.001 pu and 0.001 Hz.
    private const double VoltageNoiseFactor = 0.5;
    private const double FrequencyNoiseFactor = 0.01;

    public static GridReading Truth(World world) => Read(world, world.Flow, noise: 0);

    /// <summary>A scan is of one instant, so between two power flows it gets one of its own, which leaves no trace in the run.</summary>
    public static GridReading Measure(World world)
    {
        var isFlowOfNow = world.State.NextFlowAt == world.State.Seconds + world.Options.FlowStepSeconds;
        var reading = Read(world, isFlowOfNow ? world.Flow : Injections.SolveFlow(world), world.Options.MeasurementNoise);
        return world.State.MeterFaults.Aggregate(reading, MeterFaults.Spoil);
    }

    /// <param name="noise">The standard deviation of a power meter's gain. A gain error leaves a zero at zero.</param>
    private static GridReading Read(World world, FlowResult flow, double noise)
    {
        var state = world.State;
        var source = new Noise(world.Options.Seed, world.Time.UtcTicks);
        var channel = 0;
        double Gain(double factor = 1) => noise == 0 ? 1 : 1 + (noise * factor * source.Normal(channel++));

        var (unitMvar, flexibleMvar) = world.CaseFlow.PlantMvar(
            Array.ConvertAll(world.Machines, machine => machine.HoldsVoltage),
            Array.ConvertAll(world.Flexibles, plant => plant.Point),
            flow);
        var loadMvar = CaseFlow.LoadMvar(world.Grid.Network, world.LoadMw);
        return new GridReading
        {
            Time = world.Time,
            FrequencyHz = world.FrequencyHz * Gain(FrequencyNoiseFactor),
            VoltagesValid = flow.Status != FlowStatus.NotConverged,
            LossesMw = flow.LossesMw,
            Units = [.. world.Machines.Select(machine => new UnitReading(
                machine.State.RunState,
                StateHours(world, machine),
                machine.OutputMw * Gain(),
                unitMvar[machine.Index] * Gain(),
                machine.IsOn ? Math.Max(machine.State.TargetMw, machine.Unit.MinMw) : machine.State.TargetMw))],
            UnitRegulators = [.. world.Machines.Select(machine => new RegulatorReading(machine.VoltageSetPu, !machine.State.IsOffAgc))],
            FarmRegulators = [.. state.Farms.Select(farm =>
                new RegulatorReading(farm.VoltageSetPu ?? world.CaseFlow.InverterVoltagePu, IsOnAgc: false))],
            Farms = [.. state.Farms.Select((farm, index) =>
            {
                // One gain for both, so that a farm with no cap never reads as curtailed.
                var (gain, capacityMw) = (Gain(), world.Grid.Farms[index].CapacityMw);
                double Metered(double mw) => Math.Min(mw * gain, capacityMw);
                return new FarmReading(Metered(world.FarmMw[index]), Metered(world.AvailableMw[index]), farm.CapMw);
            })],
            Stores = [.. world.Flexibles.OfType<StorePlant>().Select(plant => new StoreReading(
                plant.IsTripped ? UnitRunState.Tripped : UnitRunState.On,
                plant.OutputMw * Gain(),
                flexibleMvar[Array.IndexOf(world.Flexibles, plant)] * Gain(),
                plant.EnergyMwh,
                plant.State.TargetMw,
                plant.State.VoltageSetPu ?? world.CaseFlow.InverterVoltagePu,
                !plant.State.IsOffAgc))],
            Buses = [.. flow.VoltagePu.Select((voltagePu, bus) => new BusReading(
                voltagePu * Gain(VoltageNoiseFactor),
                world.LoadMw[bus] * Gain(),
                (voltagePu == 0 ? 0 : loadMvar[bus]) * Gain(),
                world.ShedMw[bus]))],
            Branches = [.. state.Branches.Select((branch, index) =>
            {
                var gain = Gain();
                return new BranchReading(branch.Closed, flow.FromMw[index] * gain, flow.FromMvar[index] * gain, flow.Loading[index] * gain);
            })],
        };
    }

    // Never 0, which would have no sign.
    private static double StateHours(World world, Machine machine) =>
        Math.Max(1, world.State.Seconds - machine.State.ChangedAt) / 3600
        * (machine.State.RunState is UnitRunState.Starting or UnitRunState.On ? 1 : -1);
}
