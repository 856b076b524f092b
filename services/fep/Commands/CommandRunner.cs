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

    private readonly FrozenDictionary<string, ListedPoint> _controls =
        points.Where(point => point.Type.IsControl()).ToFrozenDictionary(point => point.Tag);

    private readonly Channel<Command> _commands = Channel.CreateBounded<Command>(1);
    private readonly CommandReports _reports = new(link.Name, services);

    private long NowMs => services.Clock.GetUtcNow().ToUnixTimeMilliseconds();

    public void Subscribe() =>
        services.Mqtt.Subscribe(
            Topics.Command(link.Name), Command.Parser, (_, command, stop) => _commands.Writer.WriteAsync(command, stop));

    public Task RunAsync(CancellationToken cancellation) => Together.RunAsync(cancellation, _reports.RunAsync, async stop =>
    {
        await foreach (var command in _commands.Reader.ReadAllAsync(stop))
        {
            await HandleAsync(command, stop);
        }
    });

    private async Task HandleAsync(Command command, CancellationToken cancellation)
    {
        using var span = services.Instruments.Traces.StartActivity("command")?.SetTag("id", command.Id).SetTag("tag", command.Tag);
        if (command.Id.Length is 0 or > LongestId)
        {
            services.Log.LinkFault(link.Name, $"ignoring a command whose id does not have 1 to {LongestId} characters");
            return;
        }

        if (journal.Holds(command.Id))
        {
            _reports.Repeat(command.Id);
            return;
        }

        try
        {
            // A refusal is recorded too: an issuer who was told "not run" must not see a second delivery run.
            journal.Add(command, NowMs);
        }
        catch (IOException fault)
        {
            _reports.Add(command.Id, CommandState.Refused, $"the FEP cannot record it: {fault.Message}");
            return;
        }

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
