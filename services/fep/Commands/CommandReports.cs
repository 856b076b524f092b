using System.Threading.Channels;
using Tdrc.Fep.Links;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Fep.Commands;

/// <summary>Publishes what becomes of a link's commands, in order, and holds it back while the broker is away.</summary>
internal sealed class CommandReports(string link, LinkServices services)
{
    private const int Capacity = 10_000;

    private readonly Channel<CommandUpdate> _outbox =
        Channel.CreateBounded<CommandUpdate>(new BoundedChannelOptions(Capacity) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly Lock _gate = new();
    private readonly Dictionary<string, CommandUpdate> _latest = [];
    private readonly Queue<string> _oldestFirst = new();

    public void Add(string id, CommandState state, string detail = "")
    {
        var update = new CommandUpdate
        {
            Id = id,
            State = state,
            Detail = detail,
            TimeMs = services.Clock.GetUtcNow().ToUnixTimeMilliseconds(),
        };
        lock (_gate)
        {
            if (!_latest.ContainsKey(id))
            {
                _oldestFirst.Enqueue(id);
            }

            _latest[id] = update;
            if (_oldestFirst.Count > Capacity)
            {
                _latest.Remove(_oldestFirst.Dequeue());
            }

            _outbox.Writer.TryWrite(update);
        }

        services.CommandUpdates.Add(1, new KeyValuePair<string, object?>("state", state.ToString()));
    }

    /// <summary>Answers a command that was delivered again.</summary>
    public void Repeat(string id)
    {
        lock (_gate)
        {
            if (_latest.TryGetValue(id, out var update))
            {
                _outbox.Writer.TryWrite(update);
                return;
            }
        }

        Add(id, CommandState.Unanswered, "the FEP took it before and no longer knows what became of it; it is not sent again");
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        var retry = new Retry(TimeSpan.FromMilliseconds(250), services.Wall);
        await foreach (var update in _outbox.Reader.ReadAllAsync(cancellation))
        {
            await retry.UntilAsync(stop => services.Mqtt.TryPublishAsync(Topics.CommandUpdate(link), update, stop), cancellation);
        }
    }
}
