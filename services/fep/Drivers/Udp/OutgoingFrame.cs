using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers.Udp;

/// <summary>The orders and feeds that the peer is sent. NaN stands where there is no order yet, and for a feed that is not fresh.</summary>
internal sealed class OutgoingFrame(UdpLink link, IReadOnlyList<UdpPoint> points, TimeProvider wall)
{
    private readonly Lock _gate = new();
    private readonly UdpPoint[] _feeds = [.. points.Where(point => point.Role == PointRole.Feed)];
    private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, LengthOf(points))];

    private long _fedAt = wall.GetTimestamp();

    public bool IsEmpty => _values.Length == 0;

    /// <returns>What stood there before.</returns>
    public double Order(UdpPoint point, double wire)
    {
        lock (_gate)
        {
            var before = _values[point.Index];
            _values[point.Index] = wire;
            return before;
        }
    }

    /// <summary>Takes an order back, unless a later one has replaced it.</summary>
    public void Withdraw(UdpPoint point, double wire, double before)
    {
        lock (_gate)
        {
            if (_values[point.Index] == wire)
            {
                _values[point.Index] = before;
            }
        }
    }

    public void Feed(IReadOnlyList<(ListedPoint Point, double Value)> values)
    {
        lock (_gate)
        {
            ForgetFeeds();
            _fedAt = wall.GetTimestamp();
            foreach (var (point, value) in values)
            {
                _values[((UdpPoint)point).Index] = point.ToWire(value);
            }
        }
    }

    public byte[] ToDatagram()
    {
        lock (_gate)
        {
            if (wall.GetElapsedTime(_fedAt) > link.Timeout + (link.FeedPeriod ?? TimeSpan.Zero))
            {
                ForgetFeeds();
            }

            return link.Format.Encode(_values);
        }
    }

    private static int LengthOf(IEnumerable<UdpPoint> points) =>
        points.Where(point => point.Role != PointRole.Measurement).Select(point => point.Index + 1).DefaultIfEmpty().Max();

    private void ForgetFeeds() => Array.ForEach(_feeds, point => _values[point.Index] = double.NaN);
}
