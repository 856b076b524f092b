using Tdrc.Hosting;
using static System.FormattableString;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>
/// Places one station's time tags in grid time. The station keeps real time or grid time, whichever its tags are nearer to, perhaps with
/// an error. A tag from the future proves an error. An old one does so only where no backlog and no delay can explain it.
/// </summary>
internal sealed class StationClock(GridClock grid, TimeProvider wall, TimeSpan tolerance, bool keepsRealTime)
{
    /// <summary>A station sends its backlog without a pause this long.</summary>
    private const long LullMs = 500;

    /// <summary>Once its clock is known, it is allowed this long after a connect to begin with its backlog.</summary>
    private const long LongestBacklogDelayMs = 30_000;

    /// <summary>Reports that were not acknowledged before an outage come again after it.</summary>
    private const long LongestResendMs = 60_000;

    private const long OldestBacklogMs = 30L * 86_400_000;

    /// <summary>A backlog shrinks and a delay ends. Reports that are late by the same for this long come from a slow clock.</summary>
    private const long SteadyMs = 10_000;

    private long _errorMs;
    private bool _isKnown;
    private bool _awaitsBacklog;
    private bool _marksTagsInvalid;
    private long _connectedMs;
    private long _outageFromMs;
    private long? _heardMs;
    private long _heardBeforeLullMs;
    private (long SinceMs, double ByMs)? _late;

    public bool KeepsRealTime { get; private set; } = keepsRealTime;

    /// <summary>The station may still be sending what it gathered before this connection.</summary>
    public bool IsCatchingUp { get; private set; }

    /// <summary>What is wrong with the clock, or null.</summary>
    public string? Fault => _marksTagsInvalid ? "marks its time tags as invalid, so its reports are dated by their arrival; set its clock"
        : _errorMs != 0 ? $"has a clock that is {Describe(Math.Abs(_errorMs))} {(_errorMs > 0 ? "fast" : "slow")}, "
            + "so its time tags are corrected; set it, or check the link's zone"
        : null;

    /// <summary>The time as the station should have it.</summary>
    public DateTimeOffset Now => KeepsRealTime ? wall.GetUtcNow() : grid.GetUtcNow();

    /// <summary>Milliseconds of that time in a real one.</summary>
    private double Speed => KeepsRealTime ? 1 : Math.Max(1, grid.Speed);

    private long WallMs => wall.GetUtcNow().ToUnixTimeMilliseconds();

    public void NoteConnect()
    {
        _connectedMs = WallMs;
        _outageFromMs = _heardMs - LongestResendMs ?? _outageFromMs;
        _heardMs = null;
        _late = null;
        _awaitsBacklog = _isKnown;
        IsCatchingUp = true;
    }

    /// <summary>To be called for each report, timed or not, before it is placed.</summary>
    public void NoteReport()
    {
        var nowMs = WallMs;
        var isSettled = nowMs - _connectedMs >= LongestBacklogDelayMs;
        if (nowMs - _heardMs >= LullMs)
        {
            _heardBeforeLullMs = _heardMs.GetValueOrDefault();
            IsCatchingUp &= _awaitsBacklog && !isSettled;
        }
        else if (isSettled && _isKnown && !_awaitsBacklog && _late is null)
        {
            IsCatchingUp = false;
        }

        _heardMs = nowMs;
    }

    public void NoteInvalidTag() => _marksTagsInvalid = true;

    /// <returns>The grid time at which it happened.</returns>
    public long Place(DateTimeOffset tag)
    {
        _marksTagsInvalid = false;
        ChooseReference(tag);
        var leadMs = tag.ToUnixTimeMilliseconds() - Now.ToUnixTimeMilliseconds();
        var ageMs = (_errorMs - leadMs) / Speed;
        var isRight = Math.Abs(leadMs) / Speed <= tolerance.TotalMilliseconds;
        if (isRight || ageMs <= tolerance.TotalMilliseconds || !CanBeLate(ageMs))
        {
            if (isRight)
            {
                _errorMs = 0;
            }
            else if (Math.Abs(ageMs) > tolerance.TotalMilliseconds)
            {
                _errorMs = leadMs;
            }

            _awaitsBacklog = false;
            _isKnown = true;
            _late = null;
        }

        return ToGridMs(tag.AddMilliseconds(-_errorMs));
    }

    /// <summary>For a counter's freeze, which may lie well before its report and so says nothing of the clock.</summary>
    /// <returns>Null if the tag cannot be believed.</returns>
    public long? PlaceFreeze(DateTimeOffset tag)
    {
        ChooseReference(tag);
        var corrected = tag.AddMilliseconds(-_errorMs);
        var ageMs = (Now - corrected).TotalMilliseconds / Speed;
        return ageMs >= -tolerance.TotalMilliseconds && ageMs < OldestBacklogMs ? ToGridMs(corrected) : null;
    }

    private static string Describe(long spanMs) => TimeSpan.FromMilliseconds(spanMs) switch
    {
        { TotalMinutes: < 2 } span => Invariant($"{span.TotalSeconds:0} s"),
        { TotalHours: < 2 } span => Invariant($"{span.TotalMinutes:0} min"),
        { TotalDays: < 2 } span => Invariant($"{span.TotalHours:0} h"),
        var span => Invariant($"{span.TotalDays:0} days"),
    };

    private long ToGridMs(DateTimeOffset time) => (KeepsRealTime ? grid.At(time) : time).ToUnixTimeMilliseconds();

    // A clock that is far from both, such as one that was never set, stays with the reference that it has.
    private void ChooseReference(DateTimeOffset tag)
    {
        var fromWallMs = Math.Abs((tag - wall.GetUtcNow()).TotalMilliseconds);
        var fromGridMs = Math.Abs((tag - grid.GetUtcNow()).TotalMilliseconds);
        var (fromOwnMs, fromOtherMs) = KeepsRealTime ? (fromWallMs, fromGridMs) : (fromGridMs, fromWallMs);
        if (fromOtherMs + tolerance.TotalMilliseconds < fromOwnMs && fromOtherMs < OldestBacklogMs)
        {
            KeepsRealTime = !KeepsRealTime;
            _errorMs = 0;
        }
    }

    private bool CanBeLate(double ageMs)
    {
        var nowMs = WallMs;
        if (_late is not { } late || Math.Abs(ageMs - late.ByMs) > tolerance.TotalMilliseconds)
        {
            _late = late = (nowMs, ageMs);
        }

        var happenedMs = nowMs - ageMs;
        var isBacklog = IsCatchingUp && ageMs < OldestBacklogMs && (!_isKnown || happenedMs >= _outageFromMs);
        var isDelayed = _isKnown && ageMs < OldestBacklogMs && happenedMs >= _heardBeforeLullMs - tolerance.TotalMilliseconds;
        return (isBacklog || isDelayed) && nowMs - late.SinceMs < SteadyMs;
    }
}
