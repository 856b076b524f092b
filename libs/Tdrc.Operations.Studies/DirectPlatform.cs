using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>The EMS's own loop on the simulator, with no sockets and no database between them.</summary>
internal sealed class DirectPlatform(GridCase grid, OperatingSettings settings, SimulatedField simulated, IPolicy? policy = null)
    : ILockstepPlatform
{
    // As in the service, the EMS gets a case with no wind record.
    private readonly ControlLoop _loop = new(
        grid with { Wind = grid.Wind.CompletedBy(grid.Wind.Start) }, settings, simulated, new RecordedOutlooks(grid, simulated.Simulator),
        policy);

    public Journal Journal => _loop.Journal;

    public IReadOnlyList<GridEvent> TakeEvents() => simulated.TakeEvents();

    public T Read<T>(Func<GridSimulator, T> read) => read(simulated.Simulator);

    public void Schedule(IReadOnlyList<ScheduledDisturbance> scenario) => simulated.Simulator.Schedule(scenario);

    public Task AdvanceAsync(DateTimeOffset time, CancellationToken cancellation)
    {
        simulated.AdvanceTo(time, cancellation);
        return Task.CompletedTask;
    }

    public Task SettleAsync(CancellationToken cancellation) => _loop.StepAsync(waitForPlans: true, cancellation);

    public Task<long> CountStoredSamplesAsync(CancellationToken cancellation) => Task.FromResult(0L);
}
