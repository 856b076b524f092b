using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>A simulated grid and its EMS, on a clock that moves only when it is told to.</summary>
internal interface ILockstepPlatform
{
    Journal Journal { get; }

    /// <summary>Null for the EMS's own.</summary>
    IPolicy? Policy { get; set; }

    /// <summary>What the grid did, in order, since the last call.</summary>
    IReadOnlyList<GridEvent> TakeEvents();

    T Read<T>(Func<GridSimulator, T> read);

    void Schedule(IReadOnlyList<ScheduledDisturbance> scenario);

    /// <summary>Runs the grid up to a time, and waits until SCADA shows it.</summary>
    Task AdvanceAsync(DateTimeOffset time, CancellationToken cancellation);

    /// <summary>Waits until the EMS has done all that is due at the time reached.</summary>
    Task SettleAsync(CancellationToken cancellation);

    Task<long> CountStoredSamplesAsync(CancellationToken cancellation);
}
