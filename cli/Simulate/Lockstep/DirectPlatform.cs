using Microsoft.Extensions.Logging.Abstractions;
using Tdrc.Cases;
using Tdrc.Ems;
using Tdrc.Simulation;

namespace Tdrc.Cli.Simulate;

/// <summary>The EMS's own controller on the simulator, with no sockets and no database between them.</summary>
internal sealed class DirectPlatform(GridCase grid, EmsSettings settings, DirectScada scada, IOutlooks outlooks) : ILockstepPlatform
{
    // As in the service, the EMS gets a case with no wind record.
    private readonly Controller _ems = new(
        grid with { Wind = grid.Wind.CompletedBy(grid.Wind.Start) }, settings, scada, outlooks, NullLogger<Controller>.Instance);

    public EmsJournal Journal => _ems.Journal;

    public IReadOnlyList<GridEvent> TakeEvents() => scada.TakeEvents();

    public T Read<T>(Func<GridSimulator, T> read) => read(scada.Simulator);

    public void Schedule(IReadOnlyList<ScheduledDisturbance> scenario) => scada.Simulator.Schedule(scenario);

    public Task AdvanceAsync(DateTimeOffset time, CancellationToken cancellation)
    {
        scada.AdvanceTo(time, cancellation);
        return Task.CompletedTask;
    }

    public Task SettleAsync(CancellationToken cancellation) => _ems.SettleAsync(cancellation);

    public Task<long> CountStoredSamplesAsync(CancellationToken cancellation) => Task.FromResult(0L);
}
