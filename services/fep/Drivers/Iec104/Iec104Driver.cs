using Tdrc.Fep.Links;
using Tdrc.Iec104;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>The master of one RTU: it keeps every endpoint connected and one of them started.</summary>
internal sealed class Iec104Driver(Iec104Link link, IReadOnlyList<Iec104Point> points, LinkContext context) : IDriver
{
    private readonly SampleMapper _mapper = new(link, points, context.Clock, context.Wall)
    {
        Warn = context.Warn,
        SetFault = context.Status.SetFault,
    };

    private readonly Lock _gate = new();
    private readonly Dictionary<Iec104Point, Task> _selections = [];
    private volatile Iec104Client? _started;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var turn = new SemaphoreSlim(1);
        await Together.RunAsync(cancellation, link.Endpoints.Select(endpoint => (Func<CancellationToken, Task>)(stop =>
            Reconnection.KeepAsync(end => ConnectAsync(endpoint, turn, end), cause => NoteFailure(endpoint, cause), context.Wall, stop))));
    }

    public Task<Outcome> OperateAsync(Order order, CancellationToken cancellation)
    {
        var point = (Iec104Point)order.Point;
        if (!point.SelectFirst)
        {
            return SendAsync(order, point, cancellation);
        }

        // An order that still waits for its selection could otherwise run after a later one for the same point.
        var outcome = SendAfterAsync(_selections.GetValueOrDefault(point, Task.CompletedTask), order, point, cancellation);
        _selections[point] = outcome;
        return outcome;
    }

    private async Task<Outcome> SendAfterAsync(Task earlier, Order order, Iec104Point point, CancellationToken cancellation)
    {
        await earlier;
        return await SendAsync(order, point, cancellation);
    }

    private async Task<Outcome> SendAsync(Order order, Iec104Point point, CancellationToken cancellation)
    {
        if (_started is not { } client)
        {
            return Outcome.LinkDown(link.Name);
        }

        var element = point.ToElement(order.Value, TimeTagOf(order, _mapper.Stations[point.CommonAddress].Clock));
        var command = new ControlCommand(point.CommonAddress, point.Type, element)
        {
            SelectFirst = point.SelectFirst,
            MayLeave = order.MayLeave,
        };
        var result = await client.OperateAsync(command, cancellation);
        var answer = result.Outcome switch
        {
            ControlOutcome.Confirmed => Answer.Confirmed,
            ControlOutcome.Unanswered => Answer.Unanswered,
            ControlOutcome.NotSent => Answer.NotSent,
            _ => Answer.Refused,
        };
        return new Outcome(answer, DetailOf(result, point, element)) { Terminated = result.Terminated };
    }

    private static string DetailOf(ControlResult result, Iec104Point point, InformationObject sent)
    {
        if (result.Echo is not { } echo || echo == point.Type.Nearest(sent.Value) || point.Kind == PointKind.Switch)
        {
            return result.Detail;
        }

        return result.Outcome == ControlOutcome.Confirmed
            ? Invariant($"the station rounded it to {point.FromWire(echo):G7}")
            : Invariant($"{result.Detail}, {point.FromWire(echo):G7}");
    }

    // Dated so that the station's own window closes at the deadline: then a delay on the line cannot make it run late either.
    private DateTimeOffset TimeTagOf(Order order, StationClock clock)
    {
        var now = clock.Now;
        if (link.CommandWindow is not { } window)
        {
            return now;
        }

        var deadlineMs = (double)order.DeadlineMs;
        if (clock.KeepsRealTime)
        {
            var leftMs = order.DeadlineMs - context.Clock.GetUtcNow().ToUnixTimeMilliseconds();
            deadlineMs = now.ToUnixTimeMilliseconds() + (leftMs / Math.Max(1, context.Clock.Speed));
        }

        return DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Min(now.ToUnixTimeMilliseconds(), deadlineMs - window.TotalMilliseconds));
    }

    private async Task ConnectAsync(StationAddress endpoint, SemaphoreSlim turn, CancellationToken cancellation)
    {
        var options = new ClientOptions { Link = link.Parameters, Security = link.Security, Timers = context.Wall, Log = context.Warn };
        await using var client = await Iec104Client.ConnectAsync(endpoint, options, cancellation);
        await StandByAsync(client, endpoint, turn, cancellation);
        try
        {
            await client.StartAsync(cancellation);
            lock (_gate)
            {
                _started = client;
                context.Connected($"connected to {endpoint}");
            }

            await new Iec104Session(link, points, _mapper, client, context).RunAsync(cancellation);
        }
        finally
        {
            _started = null;
            turn.Release();
        }
    }

    /// <summary>Returns when it is this connection's turn to carry the link.</summary>
    private static async Task StandByAsync(Iec104Client client, StationAddress endpoint, SemaphoreSlim turn, CancellationToken cancellation)
    {
        using var standingBy = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var waiting = turn.WaitAsync(standingBy.Token);
        await Task.WhenAny(waiting, client.Closed);
        await standingBy.CancelAsync();
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!waiting.IsCompletedSuccessfully)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new IOException($"the standby connection to {endpoint} closed");
        }
    }

    private void NoteFailure(StationAddress endpoint, string cause)
    {
        lock (_gate)
        {
            if (_started is null)
            {
                context.Disconnected(cause);
            }
            else
            {
                context.NoteStandbyFailure($"{endpoint}", cause);
            }
        }
    }
}
