using System.Collections.Frozen;
using System.Threading.Channels;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Commands;

/// <summary>Carries out one link's commands, one at a time and in order, and reports each step.</summary>
/// <param name="started">The link's started connection, or null while it is down.</param>
internal sealed class CommandRunner(
    LinkDefinition link, IEnumerable<ListedPoint> points, CommandJournal journal, Func<Iec104Client?> started, LinkServices services)
{
    private const int LongestId = 200;
    private const int MostAtOnce = 256;

    private readonly FrozenDictionary<string, ListedPoint> _controls =
        points.Where(point => point.Type.IsControl()).ToFrozenDictionary(point => point.Tag);

    private readonly Channel<Command> _commands = Channel.CreateBounded<Command>(MostAtOnce);
    private readonly CommandReports _reports = new(link.Name, services);

    private long NowMs => services.Clock.GetUtcNow().ToUnixTimeMilliseconds();

    public void Subscribe() =>
        services.Mqtt.Subscribe(
            Topics.Command(link.Name), Command.Parser, (_, command, stop) => _commands.Writer.WriteAsync(command, stop));

    public Task RunAsync(CancellationToken cancellation) => Together.RunAsync(cancellation, _reports.RunAsync, TakeAsync);

    // Commands that wait together, as those of one dispatch do, share one flush of the journal.
    private async Task TakeAsync(CancellationToken cancellation)
    {
        while (await _commands.Reader.WaitToReadAsync(cancellation))
        {
            List<Command> waiting = [];
            while (waiting.Count < MostAtOnce && _commands.Reader.TryRead(out var command))
            {
                waiting.Add(command);
            }

            if (waiting.RemoveAll(command => command.Id.Length is 0 or > LongestId) > 0)
            {
                services.Log.LinkFault(link.Name, $"ignoring a command whose id does not have 1 to {LongestId} characters");
            }

            var fresh = waiting.Where(command => !journal.Holds(command.Id)).DistinctBy(command => command.Id)
                .ToDictionary(command => command.Id);
            var fault = Record(fresh.Values);
            foreach (var command in waiting)
            {
                if (!fresh.Remove(command.Id))
                {
                    _reports.Repeat(command.Id);
                }
                else if (fault is not null)
                {
                    _reports.Add(command.Id, CommandState.Refused, $"the FEP cannot record it: {fault}");
                }
                else
                {
                    await HandleAsync(command, cancellation);
                }
            }
        }
    }

    // One that will be refused is recorded too: an issuer who was told "not run" must not see a second delivery run.
    private string? Record(IEnumerable<Command> commands)
    {
        try
        {
            journal.Add(NowMs, commands);
            return null;
        }
        catch (IOException fault)
        {
            return fault.Message;
        }
    }

    private async Task HandleAsync(Command command, CancellationToken cancellation)
    {
        using var span = services.Instruments.Traces.StartActivity("command")?.SetTag("id", command.Id).SetTag("tag", command.Tag);
        if (!_controls.TryGetValue(command.Tag, out var point))
        {
            _reports.Add(command.Id, CommandState.Refused, $"link {link.Name} has no such control");
        }
        else if (point.ToWire(command.Value) is not { } value)
        {
            _reports.Add(command.Id, CommandState.Refused, "the control cannot take that value");
        }
        else if (NowMs > command.DeadlineMs)
        {
            _reports.Add(command.Id, CommandState.Expired, "its deadline had passed when it reached the FEP");
        }
        else if (started() is not { } client)
        {
            _reports.Add(command.Id, CommandState.Refused, $"link {link.Name} is down");
        }
        else
        {
            Conclude(command, await client.OperateAsync(ToControl(command, point, value), cancellation));
        }
    }

    private ControlCommand ToControl(Command command, ListedPoint point, double value)
    {
        // Dated so that the station's own window closes at the deadline: then a delay on the line cannot make it run late either.
        var tagMs = link.CommandWindow is { } window ? Math.Min(NowMs, command.DeadlineMs - (long)window.TotalMilliseconds) : NowMs;
        var element = new InformationObject(point.Address, value, Time: DateTimeOffset.FromUnixTimeMilliseconds(tagMs));
        return new ControlCommand(point.CommonAddress, point.Type, element)
        {
            SelectFirst = point.SelectFirst,
            MayLeave = () =>
            {
                var isInTime = NowMs <= command.DeadlineMs;
                if (isInTime)
                {
                    _reports.Add(command.Id, CommandState.Sent);
                }

                return isInTime;
            },
        };
    }

    private void Conclude(Command command, ControlResult result)
    {
        var state = result.Outcome switch
        {
            ControlOutcome.Confirmed => CommandState.Confirmed,
            ControlOutcome.Unanswered => CommandState.Unanswered,
            ControlOutcome.NotSent when NowMs > command.DeadlineMs => CommandState.Expired,
            _ => CommandState.Refused,
        };
        _reports.Add(command.Id, state, result.Detail);
        _ = ReportTerminationAsync(command.Id, result.Terminated);
    }

    private async Task ReportTerminationAsync(string id, Task<bool> terminated)
    {
        if (await terminated)
        {
            _reports.Add(id, CommandState.Terminated);
        }
    }
}
