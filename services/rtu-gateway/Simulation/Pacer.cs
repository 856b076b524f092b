using Tdrc.Gateway.Rtus;
using Tdrc.Hosting;

namespace Tdrc.Gateway.Simulation;

/// <summary>Keeps the simulation at the grid clock, the clock at a speed that the simulation can hold, and both saved.</summary>
internal sealed partial class Pacer(
    SimulatedGrid grid,
    SavedRuns saved,
    RtuPorts ports,
    GridClock clock,
    GatewaySettings settings,
    PlatformSettings platform,
    TimeProvider wall,
    ILogger<Pacer> log) : BackgroundService
{
    private const double ScansPerWallSecond = 4;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan SavePeriodAfterCommand = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RecoveryPeriod = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestStep = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private double _wantedSpeed = settings.Speed;
    private long _speedChangedAt;
    private TimeSpan _lastLag;

    private bool OwnsClock => platform.Clock != ClockSource.System;

    private bool HasEnded => grid.Read(simulator => simulator.HasEnded);

    /// <returns>Null, or why the speed stays as it is.</returns>
    public string? SetSpeed(double speed)
    {
        var refusal = !OwnsClock ? "the platform runs on the system's clock"
            : speed is not (>= 0 and <= GatewaySettings.TopSpeed) ? $"the speed is from 0 to {GatewaySettings.TopSpeed}"
            : speed > 0 && HasEnded ? "the case's records have ended"
            : null;
        if (refusal is null)
        {
            lock (_gate)
            {
                _wantedSpeed = speed;
                Run(speed);
            }
        }

        return refusal;
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        Run(HasEnded ? 0 : _wantedSpeed);
        return base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        Run(0);
        var since = wall.GetTimestamp();
        while (grid.Rtus.Any(rtu => ports.ForFep(rtu).Status() is { IsStarted: true, Waiting: > 0 })
            && wall.GetElapsedTime(since) < LongestDrain)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(20), wall, CancellationToken.None);
        }

        // Once more, without the events that the FEP has taken meanwhile.
        Save(0);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var recordsEnd = grid.Read(simulator => simulator.RecordsEnd);
        var (lastScan, savedAt) = (grid.Time, wall.GetTimestamp());
        while (!stoppingToken.IsCancellationRequested)
        {
            var periodSeconds = Math.Max(
                settings.ScanSeconds, Math.Min(Math.Ceiling(clock.Speed / ScansPerWallSecond), LongestStep.TotalSeconds));
            var due = Earlier(lastScan.AddSeconds(periodSeconds), recordsEnd);
            using (var nap = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken))
            {
                // A standing clock is moved only by a host in lockstep, which does its own scans.
                nap.CancelAfter(TimeSpan.FromMilliseconds(250));
                await clock.WaitUntilAsync(clock.Speed > 0 && lastScan < recordsEnd ? due : DateTimeOffset.MaxValue, nap.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            var now = clock.GetUtcNow();
            if (clock.Speed > 0 && lastScan < recordsEnd && now >= due)
            {
                // A scan that is late takes the present, and does not make up for those that it missed.
                grid.AdvanceAndScan(Earlier(now, grid.Time + LongestStep), CancellationToken.None);
                lastScan = grid.Time;
                Adjust(clock.GetUtcNow() - lastScan);
            }

            if (wall.GetElapsedTime(savedAt) >= (grid.WasActedOn ? SavePeriodAfterCommand : SavePeriod))
            {
                Save(clock.Speed);
                savedAt = wall.GetTimestamp();
            }
        }
    }

    private static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    private void Adjust(TimeSpan lag)
    {
        lock (_gate)
        {
            var speed = clock.Speed;

            // After one stall the lag takes many scans to go, and halving the speed at each of them would end at a crawl.
            var isCatchingUp = lag < _lastLag;
            _lastLag = lag;
            if (HasEnded)
            {
                Run(0);
            }
            else if (speed > 1 && lag > LongestLag * speed && !isCatchingUp)
            {
                LogSlowed(speed, Math.Max(1, speed / 2));
                Run(Math.Max(1, speed / 2));
            }
            else if (speed < _wantedSpeed && OwnsClock && lag < LongestLag * speed / 4
                && wall.GetElapsedTime(_speedChangedAt) > RecoveryPeriod)
            {
                Run(Math.Min(_wantedSpeed, speed * 1.5));
            }
        }
    }

    // The new speed is saved first: a restart works out from it how far the other services' clocks may have run.
    private void Run(double speed)
    {
        lock (_gate)
        {
            Save(Math.Max(speed, clock.Speed));
            if (OwnsClock)
            {
                var now = clock.IsSet && !HasEnded ? clock.GetUtcNow() : grid.Time;
                clock.Set(now > grid.Time ? now : grid.Time, speed);
                _speedChangedAt = wall.GetTimestamp();
                Save(speed);
            }
        }
    }

    private void Save(double speed)
    {
        lock (_gate)
        {
            saved.Save(grid.Snapshot() with { Speed = speed, SavedAt = wall.GetUtcNow() });
        }
    }

    [LoggerMessage(LogLevel.Warning, "The simulation cannot keep up with speed {Wanted:0.#}, so the clock runs at {Speed:0.#} for now")]
    private partial void LogSlowed(double wanted, double speed);
}
