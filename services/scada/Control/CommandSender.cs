using Tdrc.Hosting;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Live;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Control;

/// <summary>Checks commands, puts them on record, publishes each once, and follows it to its end.</summary>
internal sealed class CommandSender(
    MqttLink mqtt, GridClock gridClock, Interlocks interlocks, PointTable points, Journal journal, AlarmList alarms, Clocks clocks)
{
    public const string Ems = ServiceNames.Ems;

    /// <summary>The deadline of a command that comes with none, at the clock's present speed.</summary>
    private const double LifeSeconds = 10;

    /// <summary>Longer than IEC 104's t1, so that the FEP's own verdict comes first.</summary>
    public static readonly TimeSpan OutcomeTimeout = TimeSpan.FromSeconds(30);

    /// <summary>How long a late answer is still recorded, and a repeated id recognised.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Trace> _traces = [];

    public void Subscribe() => mqtt.Subscribe(Topics.CommandUpdate(Topics.Any), CommandUpdate.Parser, Take);

    /// <summary>Returns when each command has run or failed. One whose id is known is not sent again.</summary>
    public async Task<CommandRecord[]> SendAsync(string issuer, IEnumerable<Command> commands, CancellationToken cancellation)
    {
        var arrivedAt = clocks.Wall.GetTimestamp();
        OrderedDictionary<string, Trace> fresh = [];
        List<Trace> traces = [];
        lock (_gate)
        {
            foreach (var command in commands)
            {
                var id = command.Id.Length > 0 ? OutsideText.Clean(command.Id, OutsideText.MaxNameLength) : Guid.NewGuid().ToString("N");
                if (!_traces.TryGetValue(id, out var trace) && !fresh.TryGetValue(id, out trace))
                {
                    fresh[id] = trace = new Trace(Admit(id, command, issuer), arrivedAt);
                }

                traces.Add(trace);
            }

            journal.Append([.. fresh.Values.Select(trace => Issued(trace.Record))]);
            foreach (var (id, trace) in fresh)
            {
                _traces[id] = trace;
            }
        }

        foreach (var trace in fresh.Values)
        {
            Publish(trace);
        }

        return await Task.WhenAll(traces.Select(trace => trace.Settled.Task)).WaitAsync(cancellation);
    }

    /// <summary>Among those of the last few minutes.</summary>
    public CommandRecord? LatestThatMayHaveRun(string tag)
    {
        lock (_gate)
        {
            return _traces.Values
                .Where(trace => trace.Record.Tag == tag && trace.Record.State is not (CommandState.Refused or CommandState.Expired))
                .MaxBy(trace => trace.ArrivedAt)?.Record;
        }
    }

    /// <summary>Gives up on the commands that nobody has answered.</summary>
    public void Check()
    {
        lock (_gate)
        {
            foreach (var (id, trace) in _traces)
            {
                var age = clocks.Wall.GetElapsedTime(trace.ArrivedAt);
                if (!trace.Record.IsSettled && age > OutcomeTimeout)
                {
                    Take(new CommandUpdate { Id = id, State = CommandState.Unanswered, Detail = "No answer came from the FEP." });
                }
                else if (age > Memory)
                {
                    _traces.Remove(id);
                }
            }
        }
    }

    /// <summary>Updates may come twice or out of order. Only a real answer may follow <c>Unanswered</c>.</summary>
    private static bool Advances(CommandState from, CommandState to) => from switch
    {
        CommandState.Issued or CommandState.Sent => to > from && Enum.IsDefined(to),
        CommandState.Confirmed => to == CommandState.Terminated,
        CommandState.Unanswered => to is >= CommandState.Confirmed and <= CommandState.Expired,
        _ => false,
    };

    private CommandRecord Admit(string id, Command command, string issuer)
    {
        var nowMs = clocks.GridMs;
        var deadlineMs = command.DeadlineMs > 0 ? command.DeadlineMs : nowMs + (long)(LifeSeconds * 1000 * Math.Max(1, gridClock.Speed));
        var tag = OutsideText.Clean(command.Tag, OutsideText.MaxNameLength);
        var record = new CommandRecord(id, tag, double.IsFinite(command.Value) ? command.Value : 0, issuer, nowMs, deadlineMs);
        var refusal = interlocks.Check(command.Tag, command.Value, issuer)?.Message
            ?? (mqtt.IsConnected ? null : "The message broker is unreachable.");
        return refusal is not null ? record with { State = CommandState.Refused, Detail = OutsideText.Clean(refusal) }
            : deadlineMs < nowMs ? record with { State = CommandState.Expired, Detail = "Its deadline had passed when it reached SCADA." }
            : record;
    }

    private JournalEntry Issued(CommandRecord command) => new()
    {
        Command = command,
        Audit = journal.Entry(
            command.Issuer,
            command.IsSettled ? "command.refuse" : "command.issue",
            command.Tag,
            Invariant($"value {command.Value:G9}, id {command.Id}. {command.Detail}").TrimEnd(' ', '.')),
    };

    private void Publish(Trace trace)
    {
        var record = trace.Record;
        if (record.IsSettled)
        {
            trace.Settled.TrySetResult(record);
            return;
        }

        // A publish that seems to fail may have been delivered, so it is left to time out as unanswered.
        _ = mqtt.TryPublishAsync(
            Topics.Command(points.Require(record.Tag).Link),
            new Command
            {
                Id = record.Id,
                Tag = record.Tag,
                Value = record.Value,
                Issuer = record.Issuer,
                IssuedMs = record.IssuedMs,
                DeadlineMs = record.DeadlineMs,
            },
            CancellationToken.None);
    }

    private void Take(CommandUpdate update)
    {
        lock (_gate)
        {
            if (!_traces.TryGetValue(update.Id, out var trace) || !Advances(trace.Record.State, update.State))
            {
                return;
            }

            var record = trace.Record with { State = update.State, Detail = OutsideText.Clean(update.Detail) };
            if (record.IsSettled)
            {
                record = record with { RoundTripMs = record.RoundTripMs ?? clocks.Wall.GetElapsedTime(trace.ArrivedAt).TotalMilliseconds };
                trace.Settled.TrySetResult(record);
            }

            trace.Record = record;
            journal.Append(new JournalEntry { Command = record });
            if (record.State == CommandState.Unanswered)
            {
                var message = $"A command to {record.Tag} got no answer, and may or may not have run";
                alarms.Report(new Condition($"command.{points.Require(record.Tag).Link}", Priority.Medium, message, record.Tag));
            }
        }
    }

    private sealed class Trace(CommandRecord record, long arrivedAt)
    {
        public CommandRecord Record { get; set; } = record;

        public long ArrivedAt => arrivedAt;

        public TaskCompletionSource<CommandRecord> Settled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
