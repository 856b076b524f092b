using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers.Udp;

/// <summary>The orders and feeds that the peer is sent. NaN stands where there is no order yet, and for a feed that is not fresh.</summary>
internal sealed class OutgoingFrame(UdpLink link, IReadOnlyList<UdpPoint> points, TimeProvider wall)
{
    private readonly Lock _gate = new();
    private readonly UdpPoint[] _feeds = [.. points.Where(point => point.Role == PointRole.Feed)];
    private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, LengthOf(points))];
    private readonly Dictionary<int, FrameOrder> _latest = [];
    private readonly Dictionary<int, FrameOrder> _echoed = [];

    private long _fedAt = wall.GetTimestamp();
    private long _orderCount;

    public bool IsEmpty => _values.Length == 0;

    public FrameOrder Order(UdpPoint point, double wire)
    {
        lock (_gate)
        {
            var order = new FrameOrder(point.Index, wire, ++_orderCount);
            _latest[point.Index] = order;
            _values[point.Index] = wire;
            return order;
        }
    }

    public void NoteEcho(FrameOrder order)
    {
        lock (_gate)
        {
            if (!_echoed.TryGetValue(order.Index, out var known) || known.Number < order.Number)
            {
                _echoed[order.Index] = order;
            }
        }
    }

    /// <summary>Puts the last order that the peer echoed in this one's place, unless a later one has replaced it.</summary>
    public void Withdraw(FrameOrder order)
    {
        lock (_gate)
        {
            if (_latest[order.Index] == order)
            {
                _values[order.Index] = _echoed.GetValueOrDefault(order.Index)?.Wire ?? double.NaN;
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

/// <param name="Index">Its place in our frames.</param>
/// <param name="Number">A later order has a higher one.</param>
internal sealed record FrameOrder(int Index, double Wire, long Number);
