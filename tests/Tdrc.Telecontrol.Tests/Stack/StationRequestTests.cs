using Microsoft.Extensions.Time.Testing;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

public sealed class StationRequestTests
{
    [Theory]
    [InlineData(20, new[] { 100, 3, 13, 100 })]
    [InlineData(22, new[] { 100, 13, 100 })]
    [InlineData(36, new[] { 100, 100 })]
    public async Task An_interrogation_is_answered_untimed_without_counters_and_with_its_qualifier_as_cause(int qualifier, int[] types)
    {
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();

        var replies = await master.AskAsync(Request(TypeId.Interrogation, qualifier) with { Originator = 9 });

        Assert.Equal(types, replies.Select(reply => (int)reply.Type));
        Assert.Equal([7, .. Enumerable.Repeat(qualifier, types.Length - 2), 10], replies.Select(reply => (int)reply.Cause));
        Assert.All(replies, reply => Assert.Equal(9, reply.Originator));
    }

    [Fact]
    public async Task A_broadcast_is_answered_by_each_station_under_its_own_address_however_large_it_is()
    {
        var large = new Station(
            2, Enumerable.Range(1, 50_000).Select(ioa => new StationPoint(ioa, TypeId.SinglePoint)), [], TimeProvider.System);
        await using var bench = new Bench(moreStations: [large]);
        var master = await bench.ConnectAsync();

        var first = await master.AskAsync(Request(TypeId.Interrogation, 20) with { CommonAddress = Asdu.Broadcast });
        var second = await master.UntilAsync(reply => reply.Cause == Cause.ActivationTermination);

        Assert.All(first, reply => Assert.Equal(1, reply.CommonAddress));
        Assert.Equal((2, Cause.ActivationConfirmation), (second[0].CommonAddress, second[0].Cause));
        Assert.Equal(Enumerable.Range(1, 50_000), second[1..^1].SelectMany(reply => reply.Objects).Select(item => item.Address));
        Assert.Equal((true, 127, Quality.Invalid), (second[1].IsSequence, second[1].Objects.Count, second[1].Objects[0].Quality));
    }

    [Fact]
    public async Task Counters_are_read_frozen_and_reset()
    {
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();
        async Task<(int, double, int)> ReadAsync(int qualifier) =>
            (await master.AskAsync(Request(TypeId.CounterInterrogation, qualifier)))[1] is var reply
                ? ((int)reply.Cause, reply.Objects[0].Value, reply.Objects[0].Qualifier) : default;

        Assert.Equal((37, 7, 0), await ReadAsync(5));
        await master.AskAsync(Request(TypeId.CounterInterrogation, 0x85));
        bench.Station.Update(new InformationObject(Bench.Meter, 10));
        Assert.Equal((38, 7, 1), await ReadAsync(1));
        await master.AskAsync(Request(TypeId.CounterInterrogation, 0x45));
        Assert.Equal((37, 3, 2), await ReadAsync(5));
    }

    [Fact]
    public async Task Read_clock_test_and_reset_get_their_own_answers()
    {
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();

        master.Client.Send(new Asdu(TypeId.Read, Cause.Request, 1, [new(Bench.Power)]));
        master.Client.SynchroniseClock(1, Noon.AddHours(1));
        master.Client.Send(new Asdu(TypeId.Test, Cause.Activation, 1, [new(0, 0x55AA, Time: Noon)]));
        master.Client.Send(Request(TypeId.ResetProcess, 1));
        var replies = await master.UntilAsync(reply => reply.Type == TypeId.EndOfInitialisation);

        Assert.Equal(
            [(13, 5, 50), (103, 7, 0), (107, 7, 0x55AA), (105, 7, 1), (70, 4, 2)],
            replies.Select(reply => ((int)reply.Type, (int)reply.Cause, (int)reply.Objects[0].Value)));
        Assert.DoesNotContain(replies, reply => reply.IsNegative);
        Assert.Equal(Noon.AddHours(1), bench.ClockSetTo);
    }

    [Theory]
    [InlineData("87 01 06 00 0100 010203040506", 44)]
    [InlineData("01 01 03 00 0100 010000 01", 44)]
    [InlineData("64 01 03 00 0100 000000 14", 45)]
    [InlineData("64 01 06 00 0900 000000 14", 46)]
    [InlineData("2E 01 06 00 FFFF 0B0000 01", 46)]
    [InlineData("64 01 06 00 0100 010000 14", 47)]
    [InlineData("2D 01 06 00 0100 0B0000 01", 47)]
    [InlineData("66 01 05 00 0100 630000", 47)]
    [InlineData("64 01 06 00 0100 000000 25", 7)]
    [InlineData("2E 01 06 00 0100 0B0000 83", 7)]
    [InlineData("32 01 06 00 0100 0A0000 0000C07F 00", 7)]
    [InlineData("69 01 06 00 0100 000000 02", 7)]
    public async Task A_wrong_request_is_mirrored_with_its_negative_cause_and_the_link_stays(string hex, int cause)
    {
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();
        var expected = Hex(hex);
        expected[2] = (byte)(0x40 | cause);

        var reply = Assert.Single(await master.AskAsync(AsduCodec.Decode(Hex(hex), TimeZoneInfo.Utc)));

        Assert.Equal(expected, Samples.Encode(reply));
        Assert.Equal(4, (await master.AskAsync(Request(TypeId.Interrogation, 20))).Count);
        Assert.Empty(bench.Operated);
    }

    [Fact]
    public async Task A_command_reports_its_confirmation_and_its_termination_or_its_refusal()
    {
        await using var bench = new Bench();
        var client = (await bench.ConnectAsync()).Client;

        var direct = await client.OperateAsync(SetPoint(0.1), Cancel);
        var selected = await client.OperateAsync(
            new ControlCommand(1, TypeId.DoubleCommand, new(Bench.Switch, 2)) { SelectFirst = true }, Cancel);
        var refused = await client.OperateAsync(SetPoint(Bench.RefusedValue), Cancel);
        var withdrawn = await client.OperateAsync(SetPoint(5) with { MayLeave = () => false }, Cancel);

        Assert.Equal(
            [ControlOutcome.Confirmed, ControlOutcome.Confirmed, ControlOutcome.Refused, ControlOutcome.NotSent],
            new[] { direct, selected, refused, withdrawn }.Select(result => result.Outcome));
        Assert.True(await direct.Terminated && await selected.Terminated);
        Assert.Equal([0.1f, 2, Bench.RefusedValue], bench.Operated);
    }

    [Fact]
    public async Task A_command_with_no_answer_is_unanswered_and_is_not_sent_again()
    {
        await using var bench = new Bench();
        await using var line = new TcpRelay(bench.Address.Port);
        var timers = new FakeTimeProvider();
        var options = new ClientOptions { Timers = timers, CommandTimeout = TimeSpan.FromSeconds(5) };
        var client = (await bench.ConnectAsync(options: options, port: line.Port)).Client;
        var hasLeft = false;
        line.Stall();

        var result = client.OperateAsync(SetPoint(1) with { MayLeave = () => hasLeft = true }, Cancel);
        await Wait.UntilAsync(() => hasLeft);
        timers.Advance(options.CommandTimeout);

        Assert.Equal(ControlOutcome.Unanswered, (await result).Outcome);
        line.Restore();
        Assert.Equal(ControlOutcome.Refused, (await client.OperateAsync(SetPoint(Bench.RefusedValue), Cancel)).Outcome);
        Assert.Equal([1, Bench.RefusedValue], bench.Operated);
    }

    [Fact]
    public async Task An_execution_needs_a_live_matching_selection_and_uses_it_up()
    {
        await using var bench = new Bench(options => options with { SelectionTimeout = TimeSpan.FromSeconds(5) });
        var master = await bench.ConnectAsync();
        async Task<bool> AcceptsAsync(double value, bool select = false, Cause cause = Cause.Activation)
        {
            master.Client.Send(new Asdu(TypeId.DoubleCommand, cause, 1, [new(Bench.Switch, value) { IsSelect = select }]));
            return !(await master.UntilAsync(reply => reply.Cause == cause + 1))[^1].IsNegative;
        }

        Assert.False(await AcceptsAsync(2));
        Assert.True(await AcceptsAsync(2, select: true));
        Assert.False(await AcceptsAsync(1));
        Assert.True(await AcceptsAsync(2, select: true) && await AcceptsAsync(2, select: true, Cause.Deactivation));
        Assert.False(await AcceptsAsync(2));
        Assert.True(await AcceptsAsync(2, select: true));
        bench.Time.Advance(TimeSpan.FromSeconds(5.1));
        Assert.False(await AcceptsAsync(2));
        Assert.Empty(bench.Operated);

        Assert.True(await AcceptsAsync(2, select: true) && await AcceptsAsync(2));
        Assert.False(await AcceptsAsync(2));
        Assert.Equal([2], bench.Operated);
    }

    [Theory]
    [InlineData(-30, true)]
    [InlineData(-30.001, false)]
    [InlineData(31, false)]
    public async Task A_time_tagged_command_operates_only_inside_the_window(double offsetSeconds, bool operates)
    {
        await using var bench = new Bench();
        var client = (await bench.ConnectAsync()).Client;
        var command = new ControlCommand(1, TypeId.TimedShortFloatSetPoint, new(Bench.SetPoint, 1, Time: Noon.AddSeconds(offsetSeconds)));

        Assert.Equal(operates, (await client.OperateAsync(command, Cancel)).Outcome == ControlOutcome.Confirmed);
        Assert.Equal(operates, !bench.Operated.IsEmpty);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public async Task Neither_a_read_only_master_nor_a_test_frame_changes_anything(bool mayControl, bool isTest)
    {
        await using var bench = new Bench(options => options with { Groups = [new(RedundancyGroup.Loopback) { MayControl = mayControl }] });
        var master = await bench.ConnectAsync();

        await master.AskAsync(new Asdu(TypeId.ShortFloatSetPoint, Cause.Activation, 1, [new(Bench.SetPoint, 1)]) { IsTest = isTest });
        await master.AskAsync(new Asdu(TypeId.ClockSynchronisation, Cause.Activation, 1, [new(0, Time: Noon)]) { IsTest = isTest });
        await master.AskAsync(Request(TypeId.CounterInterrogation, 0xC5) with { IsTest = isTest });

        Assert.Equal((0, null), (bench.Operated.Count, bench.ClockSetTo));
        Assert.Equal(7, (await master.AskAsync(Request(TypeId.CounterInterrogation, 5)))[1].Objects[0].Value);
    }

    private static Asdu Request(TypeId type, int qualifier) => new(type, Cause.Activation, 1, [new(0, qualifier)]);

    private static ControlCommand SetPoint(double value) => new(1, TypeId.ShortFloatSetPoint, new(Bench.SetPoint, value));
}
