using System.Collections.Frozen;
using Tdrc.Fep.Lists;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>Turns one link's ASDUs into tagged samples.</summary>
/// <param name="warn">Told once of each point or type that the list does not cover.</param>
internal sealed class SampleMapper(string link, IEnumerable<ListedPoint> points, Action<string> warn)
{
    private const int MostWarnings = 20;

    private readonly FrozenDictionary<long, ListedPoint> _points =
        points.Where(point => point.Type.IsMonitor()).ToFrozenDictionary(point => Key(point.CommonAddress, point.Address));

    private readonly string _scanTag = Tags.RtuScan(link);
    private readonly string _lostTag = Tags.RtuLost(link);
    private readonly HashSet<string> _warned = [];

    public void Map(Asdu asdu, long arrivalMs, List<Sample> samples)
    {
        if (!asdu.Type.IsKnown())
        {
            WarnOnce($"skipping type {(int)asdu.Type}, which is not supported");
        }

        if (!asdu.Type.IsMonitor() || asdu.IsTest || asdu.IsRefusal)
        {
            return;
        }

        var isChange = asdu.Cause is Cause.Spontaneous or Cause.RemoteCommand or Cause.LocalCommand;
        var isDouble = asdu.Type.Untimed() == TypeId.DoublePoint;
        foreach (var item in asdu.Objects)
        {
            if (!_points.TryGetValue(Key(asdu.CommonAddress, item.Address), out var point))
            {
                WarnOnce($"skipping common address {asdu.CommonAddress}, IOA {item.Address}, which the point list lacks");
                continue;
            }

            var sourceMs = item.TimeQuality.HasFlag(TimeQuality.Invalid) ? null : item.Time?.ToUnixTimeMilliseconds();
            if (sourceMs is null && (point.Tag == _scanTag || point.Tag == _lostTag))
            {
                // An interrogation overtakes the station's backlog, and these two mean something only in their place in it.
                continue;
            }

            var value = ((isDouble ? (item.Value == 2 ? 1 : 0) : item.Value) * point.Scale) + point.Offset;
            var isValid = double.IsFinite(value) && (!isDouble || item.Value is 1 or 2);
            samples.Add(new Sample
            {
                Tag = point.Tag,
                Value = double.IsFinite(value) ? value : 0,
                TimeMs = sourceMs ?? arrivalMs,
                Quality = (uint)(isValid ? item.Quality : item.Quality | Quality.Invalid),
                IsEvent = isChange && point.Kind == PointKind.Status,
            });
        }
    }

    private static long Key(int commonAddress, int address) => ((long)commonAddress << 24) | (uint)address;

    private void WarnOnce(string message)
    {
        if (_warned.Count < MostWarnings && _warned.Add(message))
        {
            warn(message);
        }
    }
}
