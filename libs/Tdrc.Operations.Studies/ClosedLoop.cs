using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>A policy on the simulated grid, as <c>tdrc simulate --direct</c> runs the EMS's own.</summary>
public sealed record ClosedLoop(GridCase Grid, DateTimeOffset Start, TimeSpan Length)
{
    /// <summary>Null takes each of the EMS's proposals.</summary>
    public IPolicy? Policy { get; init; }

    public OperatingSettings Settings { get; init; } = new();

    public SimulatorOptions Simulator { get; init; } = new();

    /// <summary>For <see cref="DisturbanceType.RtuOutage"/> the grid has one RTU, <c>rtu1</c>.</summary>
    public IReadOnlyList<ScheduledDisturbance> Scenario { get; init; } = [];

    /// <summary>Scans the grid once a minute.</summary>
    /// <exception cref="InputException">The start is outside the case's records, or a disturbance does not fit the case.</exception>
    public async Task<SimulationTotals> RunAsync(CancellationToken cancellation)
    {
        var simulator = new GridSimulator(Grid, Start, Simulator);
        var field = new SimulatedField(Grid, simulator, rtuCount: 1);
        var platform = new DirectPlatform(Grid, Settings with { KeepsPrices = false }, field) { Policy = Policy };
        var end = new[] { simulator.Time + Length, simulator.RecordsEnd }.Min();
        var log =
            await new SimulationRun(simulator.Time, end, TimeSpan.FromMinutes(1), Scenario).RunAsync(platform, _ => { }, cancellation);
        return log.Totals;
    }
}
