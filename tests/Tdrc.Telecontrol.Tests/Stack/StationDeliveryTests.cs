using System.Net;
using System.Net.Sockets;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

public sealed class StationDeliveryTests
{
    [Fact]
    public async Task Each_report_goes_once_and_in_order_through_the_window_and_the_wrap()
    {
        const int Pairs = 17_000;
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();
        for (var number = 0; number < Pairs; number++)
        {
            // Changing causes give each event a frame of its own.
            bench.Raise(2 * number, 1);
            bench.Station.Report(Cause.LocalCommand, new InformationObject(Bench.Breaker, 2, Time: Noon.AddMilliseconds((2 * number) + 1)));
        }

        Assert.Equal(Enumerable.Range(0, 2 * Pairs), await master.EventsUpToAsync((2 * Pairs) - 1));
    }

    [Fact]
    public async Task A_standby_connection_takes_over_with_all_that_was_not_acknowledged()
    {
        await using var bench = new Bench();
        var (first, standby) = (await bench.ConnectAsync(), await bench.ConnectAsync(start: false));
        bench.Raise(0, 10);
        await first.EventsUpToAsync(9);
        await Wait.UntilAsync(() => bench.Server.Status().Waiting == 0);
        first.Acknowledges = false;
        bench.Raise(10, 1000);
        await first.EventsUpToAsync(100);

        await standby.Client.StartAsync(Cancel);

        Assert.Equal(Enumerable.Range(10, 1000), await standby.EventsUpToAsync(1009));
        first.Client.Acknowledge();
        await Wait.UntilAsync(() => bench.Server.Status().Waiting == 0);
        first.Acknowledges = true;
        await first.Client.StartAsync(Cancel);
        bench.Raise(1010, 1);
        Assert.Equal(1010, (await first.EventsUpToAsync(1010))[^1]);
    }

    [Fact]
    public async Task Reports_wait_through_a_stop_and_a_silent_master_is_dropped_at_t1_without_loss()
    {
        await using var bench = new Bench();
        var master = await bench.ConnectAsync();
        bench.Raise(0, 1);
        await master.EventsUpToAsync(0);
        await master.Client.StopAsync(Cancel);
        bench.Raise(1, 5);
        Assert.Equal(new GroupStatus(Connections: 1, IsStarted: false, Waiting: 5, Lost: 0), bench.Server.Status());

        master.Acknowledges = false;
        await master.Client.StartAsync(Cancel);
        await master.EventsUpToAsync(5);
        bench.Time.Advance(TimeSpan.FromSeconds(15));
        await master.Client.Closed.WaitAsync(Wait.Patience, Cancel);

        Assert.Equal([1, 2, 3, 4, 5], await (await bench.ConnectAsync()).EventsUpToAsync(5));
    }

    [Fact]
    public async Task Setting_the_system_clock_trips_no_timer()
    {
        var timers = new JumpingClock();
        var link = new LinkParameters { T1 = TimeSpan.FromMinutes(10), T2 = TimeSpan.FromMilliseconds(20) };
        await using var bench = new Bench(options => options with { Timers = timers, Link = link });
        var master = await bench.ConnectAsync(options: new ClientOptions { Timers = timers, Link = link });

        bench.Raise(0, 1);
        await master.EventsUpToAsync(0);

        // Fewer than w frames have come, so only t2 can bring this acknowledgement.
        await Wait.UntilAsync(() => bench.Server.Status().Waiting == 0);
        Assert.False(master.Client.Closed.IsCompleted);
    }

    [Fact]
    public async Task Measurands_never_push_events_out_and_what_is_lost_is_counted()
    {
        var group = new RedundancyGroup(RedundancyGroup.Loopback) { EventCapacity = 100, MeasurandCapacity = 50 };
        await using var bench = new Bench(options => options with { Groups = [group] });
        bench.Raise(0, 103);
        bench.Station.Report(Cause.Periodic, new InformationObject(Bench.Meter, 8));
        bench.Station.Report(
            Cause.Spontaneous, [.. Enumerable.Range(1, 1000).Select(value => new InformationObject(Bench.Power, value, Time: Noon))]);
        var master = await bench.ConnectAsync();

        Assert.Equal(Enumerable.Range(3, 100), await master.EventsUpToAsync(102));
        var measurands = await master.UntilAsync(asdu => asdu.Objects[^1].Value == 1000);

        // The only report of the meter outlives the flood, and a periodic report has no time tag.
        Assert.Equal(TypeId.Counter, measurands[0].Type);
        Assert.Equal([8, .. Enumerable.Range(950, 51)], measurands.SelectMany(asdu => asdu.Objects).Select(item => (int)item.Value));
        Assert.Equal(3 + 949, bench.Server.Status().Lost);
    }

    [Fact]
    public async Task A_master_of_another_group_takes_nothing_and_a_stranger_is_turned_away()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs more than one loopback address.");
        RedundancyGroup[] groups = [new([IPNetwork.Parse("127.0.0.1/32")]), new([IPNetwork.Parse("127.0.0.2/32")])];
        await using var bench = new Bench(options => options with { Groups = groups });
        var master = await bench.ConnectAsync();
        using var other = await DialAsync(bench, "127.0.0.2");
        using var stranger = await DialAsync(bench, "127.0.0.3");
        await other.SendAsync(Hex("68 04 07000000"), Cancel);
        await Wait.UntilAsync(() => bench.Server.Status(1).IsStarted);

        bench.Raise(0, 3);

        Assert.Equal([0, 1, 2], await master.EventsUpToAsync(2));
        Assert.Equal(3, bench.Server.Status(1).Waiting);
        Assert.Equal(0, await stranger.ReceiveAsync(new byte[1], Cancel));
    }

    [Fact]
    public async Task Every_close_frees_its_slot()
    {
        await using var bench = new Bench(options => options with { Groups = [new(RedundancyGroup.Loopback) { MaxConnections = 1 }] });
        string[] farewells = ["", "68 04 07000000", "00", "68 04 01000000", "68 20 00"];
        foreach (var farewell in farewells)
        {
            using var socket = await DialAsync(bench, "127.0.0.1");
            await Wait.UntilAsync(() => bench.Server.Status().Connections == 1);
            using var surplus = await DialAsync(bench, "127.0.0.1");
            Assert.Equal(0, await surplus.ReceiveAsync(new byte[1], Cancel));
            await socket.SendAsync(Hex(farewell), Cancel);
            socket.Close();
            await Wait.UntilAsync(() => bench.Server.Status().Connections == 0);
        }

        await bench.ConnectAsync();
    }

    [Fact]
    public async Task A_malformed_ASDU_is_skipped_and_a_request_that_comes_octet_by_octet_is_answered()
    {
        await using var bench = new Bench();
        using var socket = await DialAsync(bench, "127.0.0.1");

        foreach (var octet in Hex("68 04 07000000  68 0B 00000000 32 01 06 00 0100 0A  68 12 02000000 32 01 06 00 0100 0A0000 0000803F 00"))
        {
            await socket.SendAsync(new[] { octet }, Cancel);
        }

        await Wait.UntilAsync(() => bench.Operated.Contains(1));
        Assert.Contains(bench.Log, line => line.Contains("skipped a malformed ASDU"));
    }

    private static async Task<Socket> DialAsync(Bench bench, string from)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        await socket.ConnectAsync(bench.Server.Endpoint, Cancel);
        return socket;
    }

    /// <summary>Its time of day leaps a day at each reading, while its timestamps run true.</summary>
    private sealed class JumpingClock : TimeProvider
    {
        private int _readings;

        public override DateTimeOffset GetUtcNow() => Noon.AddDays(Interlocked.Increment(ref _readings));
    }
}
