using Microsoft.Extensions.Time.Testing;

namespace Tdrc.Hosting.Tests;

public sealed class GridClockTests
{
    private static readonly DateTimeOffset Start = new(2012, 10, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _wall = new();
    private readonly GridClock _clock;

    public GridClockTests() => _clock = new GridClock(_wall);

    [Fact]
    public void It_runs_at_its_speed_while_its_timestamps_keep_wall_time()
    {
        _clock.Set(Start, speed: 60);
        var stamp = _clock.GetTimestamp();

        _wall.Advance(TimeSpan.FromSeconds(15));

        Assert.Equal(Start.AddMinutes(15), _clock.GetUtcNow());
        Assert.Equal(TimeSpan.FromSeconds(15), _clock.GetElapsedTime(stamp));
    }

    [Fact]
    public void Set_back_it_stands_until_the_new_time_catches_up()
    {
        _clock.Set(Start.AddSeconds(10), speed: 1);
        _clock.GetUtcNow();

        _clock.Set(Start, speed: 1);
        _wall.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(Start.AddSeconds(10), _clock.GetUtcNow());

        _wall.Advance(TimeSpan.FromSeconds(7));
        Assert.Equal(Start.AddSeconds(12), _clock.GetUtcNow());
    }

    [Fact]
    public async Task A_wait_ends_when_a_standing_clock_jumps_past_its_time()
    {
        var wait = _clock.WaitUntilAsync(Start.AddHours(1), TestContext.Current.CancellationToken);
        _clock.Set(Start, speed: 0);
        _wall.Advance(TimeSpan.FromDays(1));
        Assert.False(wait.IsCompleted);

        _clock.Set(Start.AddHours(1), speed: 0);

        await wait;
    }

    [Fact]
    public async Task A_wait_is_shortened_by_the_speed()
    {
        _clock.Set(Start, speed: 900);
        var wait = _clock.WaitUntilAsync(Start.AddMinutes(15), TestContext.Current.CancellationToken);
        _wall.Advance(TimeSpan.FromMilliseconds(999));
        Assert.False(wait.IsCompleted);

        _wall.Advance(TimeSpan.FromMilliseconds(1));

        await wait;
    }

    [Fact]
    public void For_real_equipment_it_is_the_system_clock()
    {
        var clock = GridClock.Following(_wall);
        _wall.Advance(TimeSpan.FromHours(3));

        Assert.Equal(_wall.GetUtcNow(), clock.GetUtcNow());
    }
}
