using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Modbus;
using Tdrc.V1;

namespace Tdrc.Fep.Drivers.Modbus;

/// <summary>Reads a link's measurements on one connection, neighbours in one request.</summary>
internal sealed class ModbusPoller(
    IReadOnlyList<ModbusPoint> measurements, ModbusClient client, SilentUnits silentUnits, ChangeReporter reporter, LinkContext context)
{
    private List<Poll> _polls =
    [
        .. Block.Group(measurements.Select(point => point.Block))
            .Select(block => new Poll(block, [.. measurements.Where(point => block.Covers(point.Block))])),
    ];

    /// <summary>Reads every point once.</summary>
    /// <exception cref="IOException">The connection has failed, or nothing on it answers.</exception>
    public async Task PollAsync(CancellationToken cancellation)
    {
        List<Poll> next = [];
        foreach (var poll in _polls)
        {
            var reply = await silentUnits.AskAsync(poll.Block.UnitId, () => client.ReadAsync(poll.Block, cancellation));
            if (reply is { Exception: ExceptionCode.IllegalDataAddress or ExceptionCode.IllegalDataValue } && poll.Points.Length > 1)
            {
                // One wrong address, or a device that reads fewer at once, must not cost the others their values.
                next.AddRange(poll.Points.Chunk((poll.Points.Length + 1) / 2).Select(Poll.Of));
            }
            else
            {
                Report(poll, reply);
                next.Add(poll);
            }

            if (reply is null && _polls.TrueForAll(other => silentUnits.HasTimedOut(other.Block.UnitId)))
            {
                throw new IOException("the device does not answer; check its unit_id");
            }
        }

        _polls = next;
    }

    private static QualityFlag QualityOf(Reply? reply) => reply?.Exception switch
    {
        null or ExceptionCode.Acknowledge or ExceptionCode.DeviceBusy => QualityFlag.NotTopical,
        ExceptionCode.GatewayPathUnavailable or ExceptionCode.GatewayTargetSilent => QualityFlag.NotTopical,
        _ => QualityFlag.Invalid,
    };

    private void Report(Poll poll, Reply? reply)
    {
        var fault = reply is null ? "no answer" : reply.Exception is { } code ? $"exception {(int)code}, {EnumText.Of(code)}" : null;
        foreach (var point in poll.Points)
        {
            context.Status.SetFault($"read.{point.Place.Key}.{point.Block.Address}", fault is null ? null : $"{point.Tag} gets {fault}");
            if (reply is { Exception: null })
            {
                reporter.Take(point, point.Format.Decode(reply.Words.AsSpan(point.Block.Address - poll.Block.Address)));
            }
            else
            {
                reporter.Flag(point, QualityOf(reply));
            }
        }
    }

    private sealed record Poll(Block Block, ModbusPoint[] Points)
    {
        public static Poll Of(ModbusPoint[] points)
        {
            var first = points.Min(point => point.Block.Address);
            return new Poll(points[0].Block with { Address = first, Count = points.Max(point => point.Block.End) - first }, points);
        }
    }
}
