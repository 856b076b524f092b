using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Modbus;
using static System.FormattableString;

namespace Tdrc.Fep.Drivers.Modbus;

/// <summary>The client of one Modbus TCP device: it polls, writes the feeds, and reads each order back.</summary>
internal sealed class ModbusDriver(ModbusLink link, IReadOnlyList<ModbusPoint> points, LinkContext context) : IDriver
{
    /// <summary>A PLC shows a write only after its next scan.</summary>
    private static readonly TimeSpan ReadBackPeriod = TimeSpan.FromMilliseconds(50);

    private readonly ModbusPoint[] _measurements =
        [.. points.Where(point => point.Role == PointRole.Measurement).OrderBy(point => point.Block.Address)];

    private volatile ModbusClient? _client;
    private int _attempts;

    public Task RunAsync(CancellationToken cancellation) =>
        Reconnection.KeepAsync(ConnectAsync, context.Disconnected, context.Wall, cancellation);

    public async Task<Outcome> OperateAsync(Order order, CancellationToken cancellation)
    {
        if (_client is not { } client)
        {
            return Outcome.LinkDown(link.Name);
        }

        var point = (ModbusPoint)order.Point;
        var words = point.ToWords(order.Value);
        var wasSent = false;
        Reply? reply = null;
        string? failure = null;
        try
        {
            reply = await client.WriteAsync(point.Block, words, () => wasSent = order.MayLeave(), cancellation);
        }
        catch (IOException)
        {
            failure = "the link failed";
        }

        return reply switch
        {
            null when !wasSent => new Outcome(Answer.NotSent, failure ?? "it could not be sent in time"),
            null => new Outcome(Answer.Unanswered, failure ?? "no reply came in time"),
            { Exception: ExceptionCode.Acknowledge } => new Outcome(Answer.Confirmed, "the device is still working on it"),
            { Exception: ExceptionCode.GatewayTargetSilent } => new Outcome(Answer.Unanswered, "the gateway got no reply from the unit"),
            { Exception: { } code } => new Outcome(Answer.Refused, $"the device gave exception {(int)code}, {EnumText.Of(code)}"),
            _ when point.ReadsBack => await ReadBackAsync(client, point, words, cancellation),
            _ => new Outcome(Answer.Confirmed),
        };
    }

    /// <returns>The value on the wire; null if it could not be read.</returns>
    private static async Task<double?> TryReadAsync(ModbusClient client, ModbusPoint point, CancellationToken cancellation)
    {
        try
        {
            var reply = await client.ReadAsync(point.Block, cancellation);
            return reply is { Exception: null } ? point.Format.Decode(reply.Words) : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private async Task<Outcome> ReadBackAsync(ModbusClient client, ModbusPoint point, ushort[] words, CancellationToken cancellation)
    {
        var writtenAt = context.Wall.GetTimestamp();
        if (await TryReadAsync(client, point, cancellation) is not { } held)
        {
            return new Outcome(Answer.Confirmed, "it was written, but could not be read back");
        }

        // A device may keep a float as a scaled whole number.
        var written = point.Format.Decode(words);
        var rounding = point.Format.Type == DataType.Float32 ? 1e-3 * Math.Abs(written) : 0;
        bool IsWritten(double wire) => Math.Abs(wire - written) <= rounding;

        while (!IsWritten(held) && context.Wall.GetElapsedTime(writtenAt) < link.Timeout)
        {
            await Task.Delay(ReadBackPeriod, context.Wall, cancellation);
            held = await TryReadAsync(client, point, cancellation) ?? held;
        }

        // A device that took the write may have acted on it, whatever it shows.
        return IsWritten(held)
            ? new Outcome(Answer.Confirmed) { Terminated = Task.FromResult(true) }
            : new Outcome(Answer.Unanswered, Invariant($"the device took the write, but reads back {point.FromWire(held):G7}"));
    }

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        var endpoint = link.Endpoints[_attempts++ % link.Endpoints.Count];
        await using var client = await ModbusClient.ConnectAsync(endpoint.Host, endpoint.Port, link.Timeout, context.Wall, cancellation);
        var reporter = new ChangeReporter(context);
        var silentUnits = new SilentUnits(points, context.Wall);
        var poller = new ModbusPoller(_measurements, client, silentUnits, reporter, context);

        // An open port is no proof of a device.
        await poller.PollAsync(cancellation);
        try
        {
            _client = client;
            context.Connected($"connected to {endpoint.Host}:{endpoint.Port}");
            await Together.RunAsync(
                cancellation,
                stop => KeepPollingAsync(poller, stop),
                reporter.RunAsync,
                stop => context.Loop.FeedAsync((values, end) => FeedAsync(client, silentUnits, values, end), stop));
        }
        finally
        {
            _client = null;
        }
    }

    private async Task KeepPollingAsync(ModbusPoller poller, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(link.PollPeriod, context.Wall);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            await poller.PollAsync(cancellation);
            _client?.ThrowIfFailed();
        }
    }

    private async Task FeedAsync(
        ModbusClient client,
        SilentUnits silentUnits,
        IReadOnlyList<(ListedPoint Point, double Value)> values,
        CancellationToken cancellation)
    {
        foreach (var (listed, value) in values)
        {
            var point = (ModbusPoint)listed;
            var reply = await WriteFeedAsync(client, silentUnits, point, value, cancellation);
            context.Status.SetFault(
                $"feed.{point.Place.Key}.{point.Block.Address}",
                reply is { Exception: null } ? null : $"the device does not take {point.Tag} at address {point.Block.Address}");
        }
    }

    private async Task<Reply?> WriteFeedAsync(
        ModbusClient client, SilentUnits silentUnits, ModbusPoint point, double value, CancellationToken cancellation)
    {
        Task<Reply?> WriteAsync() => client.WriteAsync(point.Block, point.ToWords(value), mayLeave: null, cancellation);

        var unitId = point.Block.UnitId;
        if (!Array.Exists(_measurements, measurement => measurement.Block.UnitId == unitId))
        {
            return await silentUnits.AskAsync(unitId, WriteAsync);
        }

        // The polls alone judge a unit that has measurements, so that one lost write does not cost it its values.
        return silentUnits.Contains(unitId) ? null : await WriteAsync();
    }
}
