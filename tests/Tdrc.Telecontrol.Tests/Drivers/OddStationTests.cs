using Tdrc.V1;
using static Tdrc.Testing.RawStation;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>IEC 104 stations that keep to the standard only loosely.</summary>
public sealed class OddStationTests : DriverTest
{
    private const byte Open = 1;
    private const byte Closed = 2;

    private const string Points = """
        link,common_address,ioa,type,tag,qualifier,command_mode
        lab,1,1,31,breaker,,
        lab,1,2,36,power,,
        lab,1,9,46,close,1,
        lab,1,10,50,first,,
        lab,1,11,50,second,,
        lab,1,12,46,selected,,select
        """;

    private static DateTimeOffset Now => TimeProvider.System.GetUtcNow();

    private List<Sample> Events => [.. Scada.Samples.Where(sample => sample.IsEvent)];

    [Fact]
    public async Task A_report_from_a_clock_that_was_never_set_is_dated_after_the_interrogation_and_raises_a_fault()
    {
        await using var station = await StartAsync();
        var interrogatedMs = Last("breaker")!.TimeMs;

        station.Send(Asdu(31, Spontaneous, 1, [Open, .. TimeTag(new DateTimeOffset(2000, 1, 1, 0, 5, 0, TimeSpan.Zero))]));

        await UntilAsync("breaker", 0);
        Assert.InRange(Last("breaker")!.TimeMs, interrogatedMs, Now.ToUnixTimeMilliseconds());
        await UntilFaultAsync("days slow");
        station.Send(Asdu(31, Spontaneous, 1, [Closed, .. TimeTag(Now.AddHours(3))]));
        await UntilFaultAsync("3 h fast");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_refused_interrogation_is_repeated_and_nothing_counts_as_fresh_until_it_is_answered(bool restartsWhileConnected)
    {
        await using var station = await StartAsync();
        var isStarting = true;
        station.Values = [Asdu(3, Interrogated, 1, Open), Asdu(13, Interrogated, 2, Measurand(0))];
        station.Handle = request => Volatile.Read(ref isStarting) && Reply(station, Mirror(request, Refusal));

        if (restartsWhileConnected)
        {
            station.Send(Asdu(70, 4, 0, 0));
        }
        else
        {
            station.Disconnect();
        }

        await UntilFaultAsync("station 1 refuses the interrogation");
        Assert.True(Status!.Up && Scada.Batches.All(batch => batch.Sequence < Status.FreshFromSequence));
        Volatile.Write(ref isStarting, false);
        await UntilAsync("breaker", 0);
        Assert.True(Scada.Batches[^1].Sequence >= Status.FreshFromSequence);
        await Wait.UntilAsync(() => Status.Faults.Count == 0);
    }

    [Fact]
    public async Task A_value_of_another_kind_than_listed_makes_its_point_invalid_until_the_right_kind_comes()
    {
        await using var station = await StartAsync();

        station.Send(Asdu(13, Spontaneous, 1, Measurand(49.75)), Asdu(11, Spontaneous, 2, 7, 0, 0));

        await UntilAsync("breaker", 1, QualityFlag.Invalid);
        await UntilAsync("power", 10, QualityFlag.Invalid);
        await UntilFaultAsync("breaker is invalid: IOA 1 comes as type 13, and the point list says 31");
        Assert.Empty(Events);
        station.Send(Asdu(3, Spontaneous, 1, Open), Asdu(13, Spontaneous, 2, Measurand(11)));
        await UntilAsync("power", 11);
        await Wait.UntilAsync(() => Status!.Faults.Count == 0);
    }

    [Fact]
    public async Task Unanswered_commands_and_selections_hold_up_no_other()
    {
        await using var station = await StartAsync();
        station.Handle = request => request[6] is 10 or 12;
        Command[] unanswered = [Scada.NewCommand("selected", 1), Scada.NewCommand("first", 1), Scada.NewCommand("first", 2)];
        foreach (var command in unanswered)
        {
            await Scada.Mqtt.TryPublishAsync(Topics.Command(Link), command, Cancel);
        }

        Assert.Equal(CommandState.Terminated, (await OrderAsync("second", 3)).State);

        Assert.Equal([12, 10, 10, 11], station.Requests.Select(request => (int)request[6]).Where(address => address > 0));
        Assert.All(unanswered, command => Assert.DoesNotContain(Scada.StatesOf(command), state => state > CommandState.Sent));
    }

    [Fact]
    public async Task A_rounded_echo_confirms_a_set_point_and_a_command_carries_its_pulse_qualifier()
    {
        await using var station = await StartAsync();
        station.Handle = request => request[0] == 50
            && Reply(station, Asdu(50, Confirmation, 10, Measurand(12)), Asdu(50, Termination, 10, Measurand(12)));

        var end = await OrderAsync("first", 12.34);
        await OrderAsync("close", 1);

        Assert.Equal((CommandState.Terminated, "the station rounded it to 12"), (end.State, end.Detail));
        Assert.Equal(0b000_001_10, station.Requests.Single(request => request[0] == 46)[9]);
    }

    [Fact]
    public async Task A_confirmation_of_another_value_leaves_a_set_point_unanswered_and_a_selection_unexecuted()
    {
        await using var station = await StartAsync();
        station.Handle = request => Reply(
            station, request[0] == 50 ? Asdu(50, Confirmation, 10, Measurand(0.05)) : Asdu(46, Confirmation, 12, 0x80 | Open));

        var setPoint = await OrderAsync("first", 1.02);
        var selected = await OrderAsync("selected", 1);

        Assert.Equal((CommandState.Unanswered, "the station confirmed another value, 0.05"), (setPoint.State, setPoint.Detail));
        Assert.Equal((CommandState.Refused, "the station selected another value"), (selected.State, selected.Detail));
        Assert.DoesNotContain(station.Requests, request => request[0] == 46 && request[9] < 0x80);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("1", true)]
    public async Task A_station_that_counts_its_frames_from_1_works_where_its_row_says_so(string firstFrame, bool works)
    {
        await using var station = new RawStation { FirstFrame = 1, Values = [Asdu(3, Interrogated, 1, Closed)] };

        await StartFepAsync($"link,endpoints,first_frame\nlab,127.0.0.1:{station.Port},{firstFrame}", Points);

        await Wait.UntilAsync(() => works ? Last("breaker") is not null : Status?.Detail.Contains("set its first frame to 1") == true);
        Assert.Equal(works ? 1 : null, Last("breaker")?.Value);
    }

    [Fact]
    public async Task A_change_that_is_sent_untimed_and_timed_is_one_event_in_either_order()
    {
        await using var station = await StartAsync();
        var (opened, closed) = (Now.AddMilliseconds(-20), Now.AddSeconds(1));

        station.Send(Asdu(3, Spontaneous, 1, Open), Asdu(31, Spontaneous, 1, [Open, .. TimeTag(opened)]));
        station.Send(Asdu(31, Spontaneous, 1, [Closed, .. TimeTag(closed)]), Asdu(3, Spontaneous, 1, Closed));
        station.Send(Asdu(13, Spontaneous, 2, Measurand(11)));

        await UntilAsync("power", 11);
        var events = Scada.Batches.DistinctBy(batch => batch.Sequence).SelectMany(batch => batch.Samples).Where(sample => sample.IsEvent)
            .ToList();
        Assert.Equal([0, 0, 1], events.Select(sample => sample.Value));
        Assert.Equal([false, true, false], events.Select(sample => sample.HasReplacesMs));
        Assert.Equal(events[0].TimeMs, events[1].ReplacesMs);
    }

    [Fact]
    public async Task Each_step_under_one_time_tag_is_kept_and_so_is_a_change_of_quality_alone()
    {
        await using var station = await StartAsync();
        var tag = TimeTag(Now.AddSeconds(1));

        station.Send([.. new byte[] { Closed, Open, Closed }.Select(state => Asdu(31, Spontaneous, 1, [state, .. tag]))]);
        station.Send([.. new byte[] { 0, 0x80 }.Select(quality => Asdu(36, Spontaneous, 2, [.. Measurand(5)[..4], quality, .. tag]))]);

        await UntilAsync("power", 5, QualityFlag.Invalid);
        Assert.Equal([1, 0, 1], Events.Select(sample => sample.Value));
        Assert.Equal([0, 0, 1], Events.Select(sample => sample.TimeMs - Events[0].TimeMs));
        Assert.Equal([0u, 128u], Scada.History("power").Where(sample => sample.Value == 5).Select(sample => sample.Quality));
    }

    private static bool Reply(RawStation station, params byte[][] asdus)
    {
        station.Send(asdus);
        return true;
    }

    private async Task<RawStation> StartAsync()
    {
        var station = new RawStation { Values = [Asdu(3, Interrogated, 1, Closed), Asdu(13, Interrogated, 2, Measurand(10))] };
        await StartFepAsync($"link,endpoints,clock_tolerance_s\nlab,127.0.0.1:{station.Port},60", Points);
        await UntilAsync("power", 10);
        await Wait.UntilAsync(() => Status is { Up: true });
        return station;
    }
}
