using System.Collections.Concurrent;
using Tdrc.Cases;
using Tdrc.Cli.Up;
using Tdrc.Ems;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Cli.Simulate;

/// <summary>The five services over real sockets. Only the clock is driven from here: all data and commands take the usual way.</summary>
internal sealed class ChainPlatform : ILockstepPlatform
{
    /// <summary>The wall time in which a scan must reach SCADA and the clock every service.</summary>
    private static readonly TimeSpan StepTimeout = TimeSpan.FromMinutes(2);

    private readonly Platform _platform;
    private readonly SimulatedGrid _grid;
    private readonly ConcurrentQueue<GridEvent> _events = [];
    private IReadOnlyList<string> _reachable = [];

    public ChainPlatform(Platform platform)
    {
        _platform = platform;
        _grid = platform.Get<SimulatedGrid>(ServiceNames.Gateway);
        _grid.Happened += _events.Enqueue;
    }

    /// <summary>What the services need for lockstep, over the user's own settings.</summary>
    public static IEnumerable<(string Key, string? Value)> Settings(DateTimeOffset start) =>
        [("Platform:Clock", "Gateway"), ("Gateway:Start", TimeText.Format(start)), ("Gateway:Speed", "0"), ("Ems:Lockstep", "true")];

    public Journal Journal => Ems.Journal;

    public IPolicy? Policy { get => Ems.Policy; set => Ems.Policy = value; }

    private Controller Ems => _platform.Get<Controller>(ServiceNames.Ems);

    public IReadOnlyList<GridEvent> TakeEvents()
    {
        List<GridEvent> events = [];
        while (_events.TryDequeue(out var happening))
        {
            events.Add(happening);
        }

        return events;
    }

    public T Read<T>(Func<GridSimulator, T> read) => _grid.Read(read);

    public void Schedule(IReadOnlyList<ScheduledDisturbance> scenario) => _grid.Read(simulator =>
    {
        simulator.Schedule(scenario);
        return scenario.Count;
    });

    public async Task AdvanceAsync(DateTimeOffset time, CancellationToken cancellation)
    {
        var reachable = _grid.AdvanceAndScan(time, cancellation);
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(StepTimeout);
        try
        {
            await Task.WhenAll(reachable.Select(rtu => _platform.Scada.WaitForValueAsync(Tags.RtuScan(rtu), time, timeout.Token)));
            _grid.PublishClock();
            await _platform.WaitForClocksAsync(time, timeout.Token);
            if (!reachable.SequenceEqual(_reachable))
            {
                _reachable = reachable;
                await WaitForLinksAsync(timeout.Token);
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException($"the scan of {TimeText.Format(time)} has not passed through the FEP and the broker to SCADA.");
        }
    }

    public Task SettleAsync(CancellationToken cancellation) => Ems.SettleAsync(cancellation);

    public async Task<long> CountStoredSamplesAsync(CancellationToken cancellation)
    {
        await _platform.Scada.WaitUntilStoredAsync(cancellation);
        return _platform.Scada.SamplesStored;
    }

    /// <summary>A link takes wall time to be found dead or to come back, which a grid that stands still must not count.</summary>
    private async Task WaitForLinksAsync(CancellationToken cancellation)
    {
        var scans = _grid.RtuNames.ToDictionary(Tags.RtuScan, _reachable.Contains);
        while (true)
        {
            var snapshot = await _platform.Get<IScada>(ServiceNames.Ems).GetSnapshotAsync(cancellation);
            var samples = snapshot.Values.Where(sample => scans.ContainsKey(sample.Tag)).ToList();
            if (samples.TrueForAll(sample => scans[sample.Tag] == (sample.Quality == (uint)QualityFlag.Good)))
            {
                return;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(50), TimeProvider.System, cancellation);
        }
    }
}
