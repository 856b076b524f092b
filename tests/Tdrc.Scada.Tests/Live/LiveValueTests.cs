using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Live;

public sealed class LiveValueTests
{
    private const string Load = Tags.LoadMw;

    private static readonly string Scan = Tags.RtuScan("north");

    private readonly SkippingClock _wall = new();
    private readonly Hosting.GridClock _grid = new(TimeProvider.System);
    private readonly LinkTable _links;
    private readonly PointTable _points;

    public LiveValueTests()
    {
        var clocks = new Clocks(_grid, _wall);
        _links = new LinkTable(clocks);
        _points = new PointTable(_links, clocks);
        _grid.Set(Start, 0);
    }

    [Fact]
    public void The_last_report_received_is_current_whatever_its_time_but_a_batch_that_comes_again_is_not()
    {
        Take(2, At(10, Load, 1));
        Take(3, At(10, Load, 2));
        Take(4, At(9, Load, 3));
        Take(2, At(10, Load, 1));

        Assert.Equal(3, _points.GoodValue(Load));
    }

    [Fact]
    public void A_batch_that_comes_again_is_not_held_against_the_limits_again_and_a_FEP_may_begin_its_numbers_anew()
    {
        var batch = new SampleBatch { Link = "north", Sequence = 9, Samples = { At(1, Load, 1), At(2, Load, 2) } };
        List<(string Tag, Reading Reading)> current = [];

        _points.Apply(batch, current);
        _points.Apply(batch, current);
        Take(1, At(3, Load, 3));

        Assert.Equal([1, 2], current.Select(each => each.Reading.Value));
        Assert.Equal(3, _points.GoodValue(Load));
    }

    [Fact]
    public void After_an_outage_each_point_is_stale_until_the_new_connection_has_refreshed_it()
    {
        Take(1, At(0, Load, 1), At(0, Tags.WindMw, 2));

        _links.Get("north").Hear(new LinkStatus { Up = true, FreshFromSequence = 5 });
        Take(4, At(1, Load, 3));
        Take(5, At(2, Tags.WindMw, 2));

        Assert.Equal(["stale", "good"], _points.Snapshot().Select(point => point.Reading?.QualityText));
    }

    [Fact]
    public void After_a_restart_a_stored_value_is_good_only_if_it_came_since_the_link_came_up()
    {
        PointState Stored(int id, string tag, double seconds) => new(id, tag, "north", PointKind.Analog, "", new(1, Ms(seconds), 0), false);
        _points.Restore([Stored(1, Load, 10), Stored(2, Tags.WindMw, 20)]);
        Take(9, At(30, "z", 0));
        Assert.Null(_points.GoodValue(Tags.WindMw));

        _links.Get("north").Hear(new LinkStatus { Up = true, SinceMs = Ms(20), FreshFromSequence = 5 });

        Assert.Equal(["stale", "good", "good"], _points.Snapshot().Select(point => point.Reading?.QualityText));
    }

    [Fact]
    public void A_value_from_a_wrong_clock_does_not_block_those_after_it()
    {
        Take(1, At(1e9, Load, 1), At(1e9, Scan, 0));
        Take(2, At(5, Load, 2));

        Assert.Equal(2, _points.GoodValue(Load));
        Assert.Equal(Ms(5), _links.States[0].LastSampleMs);
    }

    [Fact]
    public void A_catalog_may_come_after_its_batch_and_retires_what_it_no_longer_lists()
    {
        Take(1, At(0, Load, 1), At(0, "gone", 1));

        _points.Define(
            new PointCatalog { Link = "north", Points = { new PointInfo { Tag = Load, Kind = PointKind.Analog, Unit = "MW" } } });

        var point = Assert.Single(_points.Snapshot());
        Assert.Equal(("MW", 1), (point.Unit, point.Reading?.Value));
    }

    [Theory]
    [InlineData(0, false, true)]
    [InlineData(1, true, true)]
    [InlineData(1, false, false)]
    [InlineData(600, true, true)]
    [InlineData(600, false, false)]
    public void A_quiet_point_is_stale_only_when_scans_stop_on_a_moving_clock(double speed, bool scans, bool isGood)
    {
        Take(1, At(0, Load, 1), At(0, Scan, 0));
        for (var second = 1; second <= 60; second++)
        {
            _wall.Skip(TimeSpan.FromSeconds(1));
            _grid.Set(Start.AddSeconds(second * speed), 0);
            _links.Get("north").Hear(new LinkStatus { Up = true });
            _links.Check();
            Assert.True(!isGood || _points.GoodValue(Load) == 1);
            if (scans)
            {
                Take((ulong)second + 1, At(second * speed, Scan, 0));
            }
        }

        Assert.Equal(isGood ? "good" : "stale", _points.Require(Load).Reading?.QualityText);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(500, true)]
    public void A_silent_FEP_makes_points_stale_and_leaves_a_gap_unless_its_buffer_bridges_it(double resumesAt, bool isGap)
    {
        Take(1, At(0, Load, 1));
        _wall.Skip(Link.Timeout * 2);
        _grid.Set(Start.AddSeconds(500), 0);
        _links.Check();
        Assert.Null(_points.GoodValue(Load));

        var outage = Take(2, At(resumesAt, Tags.WindMw, 2));

        Assert.Equal(1, _points.GoodValue(Load));
        Assert.Equal(isGap ? new Outage("north", Ms(0), Ms(500)) : null, outage);
    }

    private Outage? Take(ulong sequence, params Sample[] samples)
    {
        var batch = new SampleBatch { Link = "north", Sequence = sequence, Samples = { samples } };
        _points.Apply(batch);
        return _links.Get("north").Hear(batch);
    }
}
