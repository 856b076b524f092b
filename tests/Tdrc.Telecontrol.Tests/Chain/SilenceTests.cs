using System.Collections.Concurrent;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Chain;

/// <summary>A device in the loop that stops answering and leaves its connection open.</summary>
public sealed class SilenceTests
{
    [Fact]
    public async Task A_silent_Modbus_device_trips_its_farm()
    {
        await using var device = new ModbusDevice();
        device.SetFloat(0, 12);

        await AssertFarmTripsAsync(
            $"link,protocol,endpoints,timeout_s\nlab,modbus,127.0.0.1:{device.Port},0.5",
            "link,role,tag,table,address,type\nlab,measurement,farm.W4.p_mw,input-register,0,float32",
            fallSilent: () => device.Interfere = (_, _) => []);
    }

    [Theory]
    [InlineData("600", "lab,feed,system.frequency_hz,1,2,50")]
    [InlineData("0.5", "")]
    public async Task A_silent_IEC_104_station_trips_its_farm_after_an_unanswered_feed_or_test_frame(string t3Seconds, string feed)
    {
        await using var station = new RawStation { Values = [RawStation.Asdu(13, RawStation.Interrogated, 1, RawStation.Measurand(12))] };

        await AssertFarmTripsAsync(
            $"link,endpoints,t1_s,t3_s\nlab,127.0.0.1:{station.Port},0.5,{t3Seconds}",
            $"link,role,tag,common_address,ioa,type\nlab,measurement,farm.W4.p_mw,1,1,13\n{feed}",
            fallSilent: () => station.IsSilent = true);
    }

    private static async Task AssertFarmTripsAsync(string links, string points, Action fallSilent)
    {
        await using var site = await Site.StartAsync();
        (string, string?)[] lists =
        [
            ("Platform:OutsideLinks", site.Folder.Write("outside-links.csv", links)),
            ("Platform:OutsidePoints", site.Folder.Write("outside-points.csv", points)),
        ];
        ConcurrentQueue<LoopStatus> statuses = new();
        var scada = await site.StartScadaAsync();
        scada.Mqtt.Subscribe(Topics.LoopStatus, LoopStatus.Parser, statuses.Enqueue);
        var grid = Site.GridOf(await site.StartGatewayAsync([.. lists, ("Gateway:HoldSeconds", "0.5")]));
        await site.StartFepAsync([.. lists, ("Fep:Links", "lab")]);
        double FarmMw() => grid.Read(simulator => simulator.Truth()).Farms[0].Mw;
        await Wait.UntilAsync(() => FarmMw() == 12);

        fallSilent();

        await Wait.UntilAsync(() => statuses.SelectMany(status => status.Faults).Any(fault => fault.Message.Contains("W4 has tripped")));
        await Wait.UntilAsync(() => FarmMw() == 0 && scada.StatusOf("lab") is { Up: false });
    }
}
