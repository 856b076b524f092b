namespace Tdrc.Simulation;

/// <summary>
/// An island's frequency, by tenths of a second: (2·H·S/f₀)·dΔf/dt = units + stores + wind − load·(1 + D·Δf/f₀) − losses,
/// where each governor follows −S·Δf/(R·f₀) through a first-order lag, within its unit's range.
/// </summary>
internal static class Swing
{
    public const int StepsPerSecond = 10;

    private const double StepSeconds = 1.0 / StepsPerSecond;

    // Units trip beyond this share of nominal frequency: 47.5 and 52.5 Hz on a 50 Hz grid.
    private const double ProtectionShare = 0.05;
    private const double ProtectionLockoutMinutes = 30;

    /// <returns>The lowest and highest frequency on the way.</returns>
    public static FrequencyRange Advance(World world, Island island, int steps)
    {
        var options = world.Options;
        var lag = 1 - Math.Exp(-StepSeconds / options.GovernorSeconds);
        var unitsMw = MoveGovernors(island, 0, 0);
        var (lowestHz, highestHz) = (island.DeviationHz, island.DeviationHz);
        for (var step = 0; step < steps; step++)
        {
            // Half a step of frequency on either side of a whole one of the governors is right to second order.
            Accelerate(island, unitsMw, options);
            unitsMw = MoveGovernors(island, -island.DeviationHz / (options.Droop * options.NominalHz), lag);
            Accelerate(island, unitsMw, options);
            (lowestHz, highestHz) = (Math.Min(lowestHz, island.DeviationHz), Math.Max(highestHz, island.DeviationHz));
            LoadRelays.ShedIfLow(world, island);
        }

        foreach (var machine in island.Machines)
        {
            machine.State.DeviationHz = island.DeviationHz;
        }

        return new FrequencyRange(options.NominalHz + lowestHz, options.NominalHz + highestHz);
    }

    private static void Accelerate(Island island, double unitsMw, SimulatorOptions options)
    {
        const double Seconds = StepSeconds / 2;
        var inertia = 2 * options.InertiaSeconds * island.SpinningMw / options.NominalHz;
        var dampingMwPerHz = options.LoadDamping * island.LoadMw / options.NominalHz;
        var windShare = WindFarms.ShareAt(island.DeviationHz, options);
        var (flexibleMw, flexibleMwPerHz) = (0.0, 0.0);
        foreach (var plant in island.Flexibles)
        {
            plant.Follow(island, options);
            flexibleMw += plant.OutputMw;
            flexibleMwPerHz += plant.StiffnessMwPerHz;
        }

        var givenMw = unitsMw + flexibleMw + (island.WindMw * windShare) + island.ExternalMw;
        var surplusMw = givenMw - island.LoadMw - (dampingMwPerHz * island.DeviationHz) - island.LossesMw;

        // The trapezoidal rule, which stays stable in an island with much load, wind or storage and little inertia.
        var stiffness = Math.Max(0, dampingMwPerHz) + flexibleMwPerHz
            + (windShare < 1 ? island.WindMw / (options.Droop * options.NominalHz) : 0);
        var deviationHz = island.DeviationHz + (Seconds * surplusMw / (inertia + (Seconds * stiffness / 2)));
        var limitHz = 2 * ProtectionShare * options.NominalHz;
        island.DeviationHz = Math.Clamp(deviationHz, -limitHz, limitHz);
    }

    private static double MoveGovernors(Island island, double wantedShare, double lag)
    {
        var totalMw = 0.0;
        foreach (var machine in island.Machines)
        {
            if (machine.IsOn)
            {
                var (unit, state) = (machine.Unit, machine.State);
                var movedMw = state.GovernorMw + (lag * ((wantedShare * unit.MaxMw) - state.GovernorMw));
                state.GovernorMw = Math.Clamp(movedMw, unit.MinMw - state.ReferenceMw, unit.MaxMw - state.ReferenceMw);
            }

            totalMw += machine.OutputMw;
        }

        return totalMw;
    }

    // Over-frequency takes one unit a second, which may save the island. Under-frequency takes them all.
    public static void ProtectUnits(World world, Island island)
    {
        if (Math.Abs(island.DeviationHz) <= ProtectionShare * world.Options.NominalHz)
        {
            return;
        }

        var isHigh = island.DeviationHz > 0;
        var running = island.Machines.Where(machine => machine.IsRunning).OrderByDescending(machine => machine.OutputMw).ToList();
        foreach (var machine in isHigh ? running.Take(1) : running)
        {
            UnitSequences.Trip(world, machine, world.After(ProtectionLockoutMinutes), isHigh ? "over-frequency" : "under-frequency");
        }
    }
}
