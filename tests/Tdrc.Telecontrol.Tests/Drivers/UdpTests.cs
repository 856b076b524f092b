using System.Net;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

public sealed class UdpTests : DriverTest
{
    private const string Points = """
        link,role,address,tag,scale,echo,dead_band
        lab,measurement,0,power,2,,1
        lab,measurement,1,unit.A.state,,,
        lab,control,1,limit,2,2,
        """;

    [Fact]
    public async Task Frames_give_values_by_exception_and_silence_takes_the_link_down()
    {
        await using var peer = await StartAsync([5, 2, 0]);
        await UntilAsync("power", 10);

        peer.Frame = [5.25f, 4, 0];
        await UntilAsync("unit.A.state", 4);
        peer.Frame = [float.NaN, 4, 0];
        await UntilAsync("power", 10, QualityFlag.Invalid);
        peer.Frame = null;
        await Wait.UntilAsync(() => Status is { Up: false });

        Assert.DoesNotContain(Scada.History("power"), sample => sample.Value != 10);
        Assert.Equal([4], Scada.Samples.Where(sample => sample.IsEvent).Select(sample => sample.Value));
        Assert.Equal(CommandState.Refused, (await OrderAsync("limit", 1)).State);
        peer.Frame = [7, 2, 0];
        await UntilAsync("power", 14);
    }

    [Fact]
    public async Task An_order_counts_once_the_peer_echoes_it_and_is_taken_back_if_it_does_not()
    {
        await using var peer = await StartAsync([5, 2, 0]);
        await Wait.UntilAsync(() => Status is { Up: true } && peer.Heard is [float.NaN, float.NaN]);
        peer.Received += frame => peer.Frame = [5, 2, Math.Min(3, frame[1])];

        Assert.Equal(CommandState.Terminated, (await OrderAsync("limit", 6)).State);
        Assert.Equal(CommandState.Unanswered, (await OrderAsync("limit", 8)).State);

        await Wait.UntilAsync(() => peer.Heard is [float.NaN, 3]);
    }

    [Fact]
    public async Task Orders_that_overlap_without_an_echo_give_way_to_the_last_that_was_echoed()
    {
        await using var peer = await StartAsync([5, 2, 3]);
        await Wait.UntilAsync(() => Status is { Up: true });
        Assert.Equal(CommandState.Terminated, (await OrderAsync("limit", 6)).State);

        var earlier = OrderAsync("limit", 8);
        await Wait.UntilAsync(() => peer.Heard is [_, 4]);
        var later = OrderAsync("limit", 10);
        await Wait.UntilAsync(() => peer.Heard is [_, 5]);

        Assert.All(await Task.WhenAll(earlier, later), end => Assert.Equal(CommandState.Unanswered, end.State));
        await Wait.UntilAsync(() => peer.Heard is not [_, 5]);
        Assert.Equal(3, peer.Heard[1]);
    }

    [Fact]
    public async Task Frames_of_another_length_or_from_another_host_are_not_taken_and_the_status_says_why()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs a second loopback address.");
        await using var peer = await StartAsync([5, 2, 0, 0]);
        var random = new Random(1);
        foreach (var length in Enumerable.Range(0, 200).Where(length => length != 12))
        {
            peer.Send(random.GetItems<byte>([0, 0x7F, 0xFF], length));
        }

        await Wait.UntilAsync(() => Status?.Detail.Contains("have 16 bytes, which are not 3 floats") == true);
        peer.Frame = null;
        await using var stranger = new UdpPeer(peer.TargetPort, IPAddress.Parse("127.0.0.2")) { Frame = [5, 2, 0] };
        await Wait.UntilAsync(() => Status!.Detail.Contains("but the listed peer is 127.0.0.1"));

        Assert.Empty(Scada.Samples);
    }

    private async Task<UdpPeer> StartAsync(float[] frame)
    {
        var peer = new UdpPeer(FreePort.Next()) { Frame = frame };
        await StartFepAsync($"link,protocol,endpoints,listen\nlab,udp,127.0.0.1:{peer.Port},{peer.TargetPort}", Points);
        return peer;
    }
}
