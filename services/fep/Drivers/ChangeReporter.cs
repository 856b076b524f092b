using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.V1;

namespace Tdrc.Fep.Drivers;

/// <summary>
/// Does for one connection to a polled or streaming device what an RTU does for itself: it reports by exception. The simulator gets each
/// value at once. The spool gets every change of a state or a quality, and a measurand's latest value ten times a second.
/// </summary>
internal sealed class ChangeReporter(LinkContext context)
{
    private static readonly TimeSpan StorePeriod = TimeSpan.FromMilliseconds(100);

    private readonly Action<string, string?> _setFault = context.Status.SetFault;
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Sample> _reported = [];
    private readonly Dictionary<string, int> _unstoredPlaces = [];
    private List<Sample> _unstored = [];

    public void Take(ListedPoint point, double wire)
    {
        var value = point.FromWire(wire);
        if (point.CheckState(value, _setFault) && double.IsFinite(value))
        {
            Report(point, value, QualityFlag.Good);
        }
        else
        {
            Flag(point, QualityFlag.Invalid);
        }
    }

    /// <summary>The point keeps its last value, with this quality.</summary>
    public void Flag(ListedPoint point, QualityFlag quality) => Report(point, null, quality);

    /// <summary>Stores until it is cancelled, and then what is left.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(StorePeriod, context.Wall);
        try
        {
            while (await timer.WaitForNextTickAsync(cancellation))
            {
                Store();
            }
        }
        finally
        {
            Store();
        }
    }

    private void Report(ListedPoint point, double? value, QualityFlag quality)
    {
        context.Loop.Offer(point.Tag, value);
        lock (_gate)
        {
            var last = _reported.GetValueOrDefault(point.Tag);
            var hasSameQuality = last?.Quality == (uint)quality;
            var hasMoved = Math.Abs(value - last?.Value ?? 0) > point.DeadBand;
            if (hasSameQuality && !hasMoved)
            {
                return;
            }

            var sample = _reported[point.Tag] = new Sample
            {
                Tag = point.Tag,
                Value = value ?? last?.Value ?? 0,
                TimeMs = context.Clock.GetUtcNow().ToUnixTimeMilliseconds(),
                Quality = (uint)quality,
                IsEvent = point.Kind == PointKind.Status && hasMoved,
            };
            if (hasSameQuality && !sample.IsEvent && _unstoredPlaces.TryGetValue(point.Tag, out var place))
            {
                _unstored[place] = sample;
            }
            else
            {
                _unstoredPlaces[point.Tag] = _unstored.Count;
                _unstored.Add(sample);
            }
        }
    }

    private void Store()
    {
        List<Sample> samples;
        lock (_gate)
        {
            (samples, _unstored) = (_unstored, []);
            _unstoredPlaces.Clear();
        }

        if (context.Store(samples) == Storage.NeedsAllValues)
        {
            lock (_gate)
            {
                _reported.Clear();
            }
        }
    }
}
