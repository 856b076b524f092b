using System.Collections.Frozen;
using System.Threading.Channels;
using Tdrc.Fep.Drivers;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.V1;

namespace Tdrc.Fep.Commands;

/// <summary>Carries out one link's commands in order, and reports each step.</summary>
internal sealed class CommandRunner(
    LinkDefinition link, IEnumerable<ListedPoint> points, CommandJournal journal, IDriver driver, LoopExchange loop, LinkServices services)
{
    private const int LongestId = 200;
    private const int MostAtOnce = 256;

    private readonly FrozenDictionary<string, ListedPoint> _controls =
        points.Where(point => point.Role == PointRole.Control).ToFrozenDictionary(point => point.Tag);

    private readonly Channel<Command> _commands = Channel.CreateBounded<Command>(MostAtOnce);
    private readonly CommandReports _reports = new(link.Name, services);
    private readonly List<Task> _overdue = [];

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
                    await PaceAsync(HandleAsync(command, cancellation), cancellation);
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

    // Many stations take one command at a time, so the next waits for this one's answer; but not for a station that owes one already.
    private async Task PaceAsync(Task handling, CancellationToken cancellation)
    {
        _overdue.RemoveAll(earlier => earlier.IsCompletedSuccessfully);
        if (_overdue.Count == 0)
        {
            await handling.WaitAsync(link.ConfirmWait, services.Wall, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _overdue.Add(handling);
        if (_overdue.Find(task => task.IsFaulted || task.IsCanceled) is { } failed)
        {
            await failed;
        }
    }

    private async Task HandleAsync(Command command, CancellationToken cancellation)
    {
        using var span = services.Instruments.Traces.StartActivity("command")?.SetTag("id", command.Id).SetTag("tag", command.Tag);
        if (!_controls.TryGetValue(command.Tag, out var point))
        {
            _reports.Add(command.Id, CommandState.Refused, $"link {link.Name} has no such control");
        }
        else if (!point.Fits(command.Value) || !point.CanTake(command.Value))
        {
            _reports.Add(command.Id, CommandState.Refused, "the control cannot take that value");
        }
        else if (NowMs > command.DeadlineMs)
        {
            _reports.Add(command.Id, CommandState.Expired, "its deadline had passed when it reached the FEP");
        }
        else
        {
            var order = new Order(point, command.Value, command.DeadlineMs, () => MayLeave(command));
            Conclude(command, await driver.OperateAsync(order, cancellation));
        }
    }

    private bool MayLeave(Command command)
    {
        var isInTime = NowMs <= command.DeadlineMs;
        if (isInTime)
        {
            _reports.Add(command.Id, CommandState.Sent);
        }

        return isInTime;
    }

    private void Conclude(Command command, Outcome outcome)
    {
        var state = outcome.Answer switch
        {
            Answer.Confirmed => CommandState.Confirmed,
            Answer.Unanswered => CommandState.Unanswered,
            Answer.NotSent when NowMs > command.DeadlineMs => CommandState.Expired,
            _ => CommandState.Refused,
        };
        _reports.Add(command.Id, state, outcome.Detail);
        if (state == CommandState.Confirmed)
        {
            loop.NoteConfirmed(command.Tag, command.Value);
        }

        _ = ReportTerminationAsync(command.Id, outcome.Terminated, outcome.Detail);
    }

    private async Task ReportTerminationAsync(string id, Task<bool> terminated, string detail)
    {
        if (await terminated)
        {
            _reports.Add(id, CommandState.Terminated, detail);
        }
    }
}
