using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.Wind;

namespace Tdrc.Operations.Studies;

/// <summary>The EMS's own loop on the simulator, with no sockets and no database between them.</summary>
/// <param name="train">Null learns each wind model anew.</param>
internal sealed class DirectPlatform(GridCase grid, OperatingSettings settings, SimulatedField simulated, ModelSource? train = null)
    : ILockstepPlatform
{
    // As in the service, the EMS gets a case with no wind record.
    private readonly ControlLoop _loop = new(
        grid with { Wind = grid.Wind.CompletedBy(grid.Wind.Start) }, settings, simulated,
        new RecordedOutlooks(grid, simulated.Simulator, train ?? WindModel.Train));

    public IPolicy? Policy { get => _loop.Policy; set => _loop.Policy = value; }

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
