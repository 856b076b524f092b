using Tdrc.Hosting;

namespace Tdrc.Telecontrol.Tests.Drivers;

public sealed class Iec104FeedTests : LoopTest
{
    private const byte SetPoint = 50;

    [Fact]
    public async Task A_station_that_acknowledges_slowly_gets_the_newest_feed_and_no_backlog()
    {
        using var mayGoOn = new ManualResetEventSlim();
        await using var station = new RawStation();
        await using var witness = new UdpPeer(FreePort.Next()) { Frame = [] };
        station.Handle = _ => mayGoOn.Wait(Wait.Patience, Cancel);
        List<float> Fed(int address) =>
        [
            .. station.Requests.Where(request => request[0] == SetPoint && request[6] == address)
                .Select(request => BitConverter.ToSingle(request, 9)),
        ];
        await StartLoopAsync(
            $"""
            link,protocol,endpoints,k,t1_s,listen,timeout_s
            lab,iec104,127.0.0.1:{station.Port},1,600,,
            witness,udp,127.0.0.1:{witness.Port},,,{witness.TargetPort},600
            """,
            """
            link,role,tag,common_address,ioa,type,address
            lab,feed,system.frequency_hz,1,1,50,
            lab,feed,system.frequency_hz,1,2,50,
            witness,feed,system.frequency_hz,,,,0
            """,
            served: "lab witness");
        await FeedUntilAsync(30, () => Fed(1).Count > 0);

        // The witness shows that the FEP has had each value.
        foreach (var frequencyHz in Enumerable.Range(31, 20))
        {
            await FeedUntilAsync(frequencyHz, () => witness.Heard is [var heardHz] && heardHz == frequencyHz);
        }

        mayGoOn.Set();

        await Wait.UntilAsync(() => Fed(1).Contains(50) && Fed(2).Contains(50));
        Assert.DoesNotContain(Fed(1).Concat(Fed(2)), frequencyHz => frequencyHz is > 30 and < 45);
    }
}
