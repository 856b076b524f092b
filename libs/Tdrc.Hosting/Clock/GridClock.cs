using Tdrc.V1;

namespace Tdrc.Hosting;

/// <summary>
/// The grid's time, which may run fast, stand still or jump ahead, and never runs backwards. Only <see cref="GetUtcNow"/> and
/// <see cref="WaitUntilAsync"/> are in grid time: timers and timestamps stay on the wall clock, as protocols need.
/// </summary>
public sealed class GridClock(TimeProvider wall) : TimeProvider
{
    private const int RememberedStates = 1000;

    /// <summary>A wait is worked out anew this often, in case the system's clock has been stepped.</summary>
    private static readonly TimeSpan LongestSleep = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private readonly List<ClockState> _states = [];
    private ClockState? _state;
    private DateTimeOffset _latest = DateTimeOffset.UnixEpoch;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>False until the gateway has been heard; the time then reads 1970.</summary>
    public bool IsSet => State is not null;

    /// <summary>Grid seconds in one wall second; 0 while the clock stands still.</summary>
    public double Speed => State?.Speed ?? 0;

    public override long TimestampFrequency => wall.TimestampFrequency;

    internal ClockState? State => Volatile.Read(ref _state);

    /// <summary>Completes at the next <see cref="Set"/>.</summary>
    internal Task Changed => Volatile.Read(ref _changed).Task;

    /// <summary>A grid clock that reads the same as <paramref name="wall"/>.</summary>
    public static GridClock Following(TimeProvider wall)
    {
        var clock = new GridClock(wall);
        clock.Adopt(new ClockState { Speed = 1 });
        return clock;
    }

    /// <summary>
    /// For the clock's owner, whose service then publishes it. If the clock has already read later than <paramref name="now"/>, it
    /// stands there until the new time catches up.
    /// </summary>
    public void Set(DateTimeOffset now, double speed) =>
        Adopt(new ClockState { GridMs = now.ToUnixTimeMilliseconds(), WallMs = wall.GetUtcNow().ToUnixTimeMilliseconds(), Speed = speed });

    public override DateTimeOffset GetUtcNow()
    {
        lock (_gate)
        {
            var now = Reckon();
            return _latest = now > _latest ? now : _latest;
        }
    }

    /// <summary>What this clock read when the system's read <paramref name="wallTime"/>. Until it was set, it ran in real time.</summary>
    public DateTimeOffset At(DateTimeOffset wallTime)
    {
        var wallMs = wallTime.ToUnixTimeMilliseconds();
        lock (_gate)
        {
            if (_states.FindLast(state => state.WallMs <= wallMs) is { } inForce)
            {
                return DateTimeOffset.FromUnixTimeMilliseconds(inForce.GridMs + (long)(inForce.Speed * (wallMs - inForce.WallMs)));
            }

            return _states is [var first, ..] ? wallTime.AddMilliseconds(first.GridMs - first.WallMs) : DateTimeOffset.UnixEpoch;
        }
    }

    public override long GetTimestamp() => wall.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        wall.CreateTimer(callback, state, dueTime, period);

    public Task WaitUntilSetAsync(CancellationToken cancellation) => WaitUntilAsync(DateTimeOffset.UnixEpoch, cancellation);

    /// <summary>Completes when the clock is set and reads <paramref name="time"/> or later, through any change of speed or jump.</summary>
    public async Task WaitUntilAsync(DateTimeOffset time, CancellationToken cancellation)
    {
        while (true)
        {
            var changed = Changed;
            if (IsSet && GetUtcNow() >= time)
            {
                return;
            }

            var speed = Speed;
            var sleepMs = speed > 0 ? Math.Ceiling((time - Reckon()).TotalMilliseconds / speed) : double.PositiveInfinity;
            var sleep = TimeSpan.FromMilliseconds(Math.Clamp(sleepMs, 1, LongestSleep.TotalMilliseconds));
            await changed.WaitAsync(sleep, wall, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    internal void Adopt(ClockState state)
    {
        if (!double.IsFinite(state.Speed) || state.Speed < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(state), state.Speed, "The clock's speed must be a number from 0 up.");
        }

        lock (_gate)
        {
            if (state.Equals(_state))
            {
                return;
            }

            if (_states.Count == RememberedStates)
            {
                _states.RemoveAt(0);
            }

            _states.Add(state);
            Volatile.Write(ref _state, state);
            Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }

    private DateTimeOffset Reckon() => State is { } state
        ? DateTimeOffset.FromUnixTimeMilliseconds(
            state.GridMs + (long)(state.Speed * (wall.GetUtcNow().ToUnixTimeMilliseconds() - state.WallMs)))
        : DateTimeOffset.UnixEpoch;
}
