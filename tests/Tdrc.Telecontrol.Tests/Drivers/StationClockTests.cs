using Microsoft.Extensions.Time.Testing;
using Tdrc.Fep.Drivers.Iec104;
using Tdrc.Hosting;

namespace Tdrc.Telecontrol.Tests.Drivers;

public sealed class StationClockTests
{
    private readonly FakeTimeProvider _wall = new(Noon.AddYears(2));
    private GridClock _grid;
    private StationClock _clock;

    public StationClockTests() => (_grid, _clock) = Connect(GridClock.Following(_wall));

    [Theory]
    [InlineData(-5, "5 s slow")]
    [InlineData(5, "5 s fast")]
    [InlineData(3600, "60 min fast")]
    [InlineData(-26 * 365 * 86_400.0, "9490 days slow")]
    public void A_clock_that_is_off_is_corrected_and_keeps_the_spacing_of_its_events(double errorSeconds, string fault)
    {
        Pass(seconds: 1);

        Assert.Equal(0, Report(errorSeconds));
        Assert.Equal(-0.03, Report(errorSeconds - 0.03));
        Assert.Contains(fault, _clock.Fault);

        Pass(seconds: 60);
        Assert.Equal(-0.1, Report(-0.1));
        Assert.Null(_clock.Fault);
    }

    [Fact]
    public void A_backlog_and_a_delay_on_the_line_keep_their_times()
    {
        Assert.Equal([-7200, -600, -0.1], new[] { -7200, -600, -0.1 }.Select(Report));
        Pass(seconds: 20);
        Assert.Equal([-8, -4, 0], new[] { -8.0, -4, 0 }.Select(Report));

        // After an outage the backlog may begin only once the interrogation is through.
        Pass(seconds: 300);
        _clock.NoteConnect();
        _clock.NoteReport();
        Pass(seconds: 3);
        Assert.Equal(-200, Report(-200));
        Assert.Null(_clock.Fault);
    }

    [Fact]
    public void A_slow_clock_is_found_also_in_a_stream_that_never_pauses()
    {
        List<double> placed = [];
        for (var report = 0; report < 150; report++)
        {
            Pass(seconds: 0.1);
            placed.Add(Report(-5));
        }

        Assert.Equal((-5, 0), (placed[0], placed[^1]));
        Assert.Contains("5 s slow", _clock.Fault);
    }

    [Fact]
    public void A_clock_that_is_stepped_back_cannot_pass_for_a_delay()
    {
        Report(0);
        Pass(seconds: 1);

        Assert.Equal(0, Report(-5));
        Assert.NotNull(_clock.Fault);
    }

    [Fact]
    public void A_counters_freeze_keeps_its_time_if_that_is_credible_and_is_no_fault()
    {
        Pass(seconds: 1);
        var freeze = _wall.GetUtcNow().AddMinutes(-14);

        Assert.Equal(freeze.ToUnixTimeMilliseconds(), _clock.PlaceFreeze(freeze));
        Assert.Null(_clock.PlaceFreeze(freeze.AddYears(-26)));
        Assert.Null(_clock.Fault);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(60)]
    public void Beside_a_simulated_clock_a_station_may_keep_real_time_or_grid_time(double speed)
    {
        var simulated = new GridClock(_wall);
        simulated.Set(Noon, speed);
        (_grid, _clock) = Connect(simulated);
        Pass(seconds: 10);

        Assert.Equal(-0.5 * speed, Report(-0.5));
        Assert.Equal(_wall.GetUtcNow(), _clock.Now);
        Assert.Equal(_grid.GetUtcNow().AddSeconds(-1).ToUnixTimeMilliseconds(), _clock.Place(_grid.GetUtcNow().AddSeconds(-1)));
        Assert.Equal(_grid.GetUtcNow(), _clock.Now);
        Assert.Null(_clock.Fault);
    }

    private (GridClock, StationClock) Connect(GridClock grid)
    {
        var clock = new StationClock(grid, _wall, TimeSpan.FromSeconds(2), keepsRealTime: false);
        clock.NoteConnect();
        clock.NoteReport();
        return (grid, clock);
    }

    private void Pass(double seconds) => _wall.Advance(TimeSpan.FromSeconds(seconds));

    /// <returns>The seconds from now, in grid time, at which a tag this far from real time is placed.</returns>
    private double Report(double leadSeconds)
    {
        _clock.NoteReport();
        var placedMs = _clock.Place(_wall.GetUtcNow().AddMilliseconds(Math.Round(leadSeconds * 1000)));
        return (placedMs - _grid.GetUtcNow().ToUnixTimeMilliseconds()) / 1000.0;
    }
}
