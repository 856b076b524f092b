using Tdrc.Fep.Lists;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>
/// An outside link's way to the simulator and back. Only the present counts here, so values pass the spool by and the latest wins.
/// On any other link it does nothing.
/// </summary>
internal sealed class LoopExchange(LinkDefinition link, IReadOnlyList<ListedPoint> points, LinkServices services)
{
    /// <summary>The simulator takes a value that stops coming for a silent device.</summary>
    private static readonly TimeSpan RepeatPeriod = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(10);

    private readonly ListedPoint[] _feeds = [.. points.Where(point => point.Role == PointRole.Feed)];
    private readonly Lock _gate = new();
    private readonly Dictionary<string, double> _measured = [];
    private readonly Dictionary<string, double> _ordered = [];
    private readonly Signal _changed = new();
    private readonly Signal _fed = new();
    private LoopValues? _feed;

    public void Subscribe()
    {
        if (_feeds.Length > 0)
        {
            services.Mqtt.Subscribe(Topics.LoopFeed, LoopValues.Parser, feed =>
            {
                Volatile.Write(ref _feed, feed);
                _fed.Set();
            });
        }
    }

    /// <param name="value">Null if it is not good.</param>
    public void Offer(string tag, double? value) => Set(_measured, tag, value);

    public void NoteConfirmed(string tag, double value) => Set(_ordered, tag, value);

    public void ForgetMeasurements()
    {
        lock (_gate)
        {
            _measured.Clear();
        }
    }

    /// <summary>Hands the simulator's values to the driver as they come, until it is cancelled.</summary>
    /// <param name="send">Takes the points whose values are valid and fit their types.</param>
    public async Task FeedAsync(
        Func<IReadOnlyList<(ListedPoint Point, double Value)>, CancellationToken, Task> send, CancellationToken cancellation)
    {
        Volatile.Write(ref _feed, null);
        while (true)
        {
            await _fed.WaitAsync(Timeout.InfiniteTimeSpan, cancellation);
            if (Interlocked.Exchange(ref _feed, null) is { Values: var values })
            {
                var pause = Task.Delay(link.FeedPeriod ?? TimeSpan.Zero, services.Wall, cancellation);
                var known = _feeds.Where(point => values.TryGetValue(point.Tag, out var value) && point.CanTake(value));
                await send([.. known.Select(point => (point, values[point.Tag]))], cancellation);
                await pause;
            }
        }
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await _changed.WaitAsync(link.IsOutside ? RepeatPeriod : Timeout.InfiniteTimeSpan, cancellation);
            LoopValues present;
            lock (_gate)
            {
                present = new LoopValues { Values = { _measured, _ordered } };
            }

            var pause = Task.Delay(ShortestPeriod, services.Wall, cancellation);
            await services.Mqtt.TryPublishAsync(Topics.LoopField(link.Name), present, cancellation);
            await pause;
        }
    }

    private void Set(Dictionary<string, double> values, string tag, double? value)
    {
        if (!link.IsOutside)
        {
            return;
        }

        lock (_gate)
        {
            if (value is not { } good)
            {
                values.Remove(tag);
            }
            else if (values.GetValueOrDefault(tag, double.NaN) != good)
            {
                values[tag] = good;
                _changed.Set();
            }
        }
    }
}
