using System.Collections.Concurrent;
using Tdrc.Fep.Lists;
using Tdrc.Modbus;

namespace Tdrc.Fep.Drivers.Modbus;

/// <summary>
/// The units on one connection that do not answer, or that their gateway cannot reach. Each try at one holds up the others for a whole
/// time-out, so it is tried only after a pause.
/// </summary>
internal sealed class SilentUnits(IEnumerable<ModbusPoint> points, TimeProvider wall)
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<byte, Silence> _silences = new();
    private readonly int _unitCount =
        points.Where(point => point.Role != PointRole.Control).DistinctBy(point => point.Block.UnitId).Count();

    public bool Contains(byte unitId) => _silences.ContainsKey(unitId);

    /// <summary>Whether not even a gateway answered the last request to the unit.</summary>
    public bool HasTimedOut(byte unitId) => _silences.GetValueOrDefault(unitId) is { Reply: null };

    /// <summary>Makes a request of a unit. During the unit's pause it gives the last reply again instead.</summary>
    public async Task<Reply?> AskAsync(byte unitId, Func<Task<Reply?>> request)
    {
        if (_silences.TryGetValue(unitId, out var silence) && IsPaused(silence))
        {
            return silence.Reply;
        }

        var reply = await request();
        if (reply is null or { Exception: ExceptionCode.GatewayPathUnavailable or ExceptionCode.GatewayTargetSilent })
        {
            _silences[unitId] = new Silence(wall.GetTimestamp(), reply);
        }
        else
        {
            _silences.TryRemove(unitId, out _);
        }

        return reply;
    }

    // With no live unit to make way for, a pause would only delay the return.
    private bool IsPaused(Silence silence) => _silences.Count < _unitCount && wall.GetElapsedTime(silence.Since) < Pause;

    private sealed record Silence(long Since, Reply? Reply);
}
