using Tdrc.Hosting;
using Tdrc.V1;
using static Tdrc.Testing.RawStation;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>A state or a switch that travels as a number.</summary>
public sealed class StateValueTests : DriverTest
{
    private const string Breaker = "branch.7.breaker";

    [Fact]
    public async Task A_register_that_holds_no_state_is_invalid_and_a_switch_takes_only_off_or_on()
    {
        await using var device = new ModbusDevice();
        device.SetFloat(0, 0);
        device.Set(2, 30, 1);
        await StartFepAsync($"link,protocol,endpoints,timeout_s\nlab,modbus,127.0.0.1:{device.Port},60", """
            link,role,table,address,type,tag,scale
            lab,measurement,input-register,0,float32,branch.7.breaker,
            lab,measurement,input-register,2,uint16,unit.A.state,0.1
            lab,control,holding-register,3,uint16,branch.7.close,
            """);
        await UntilAsync("unit.A.state", 3);

        await AssertBreakerIsCheckedAsync(value => device.SetFloat(0, value));

        device.Set(2, 50);
        await UntilAsync("unit.A.state", 3, QualityFlag.Invalid);
        Assert.Equal("the control cannot take that value", (await OrderAsync("branch.7.close", 2)).Detail);
    }

    [Fact]
    public async Task A_float_in_a_frame_that_is_no_state_is_invalid()
    {
        await using var peer = new UdpPeer(FreePort.Next()) { Frame = [0, 0.5f] };
        await StartFepAsync(
            $"link,protocol,endpoints,listen,timeout_s\nlab,udp,127.0.0.1:{peer.Port},{peer.TargetPort},60",
            "link,role,address,tag\nlab,measurement,0,branch.7.breaker\nlab,measurement,1,unit.A.agc_state");
        await UntilAsync("unit.A.agc_state", 0, QualityFlag.Invalid);

        await AssertBreakerIsCheckedAsync(value => peer.Frame = [value, 1]);
    }

    [Fact]
    public async Task A_measurand_that_is_listed_as_a_breaker_is_invalid_unless_it_is_0_or_1()
    {
        await using var station = new RawStation { Values = [Asdu(13, Interrogated, 1, Measurand(0))] };
        await StartFepAsync(
            $"link,endpoints\nlab,127.0.0.1:{station.Port}", "link,common_address,ioa,type,tag\nlab,1,1,13,branch.7.breaker");

        await AssertBreakerIsCheckedAsync(value => station.Send(Asdu(13, Spontaneous, 1, Measurand(value))));
    }

    private async Task AssertBreakerIsCheckedAsync(Action<float> report)
    {
        await UntilAsync(Breaker, 0);

        report(49.75f);
        await Wait.UntilAsync(() => Last(Breaker) is not { Value: 0, Quality: 0 });

        Assert.Equal((0, (uint)QualityFlag.Invalid, false), (Last(Breaker)!.Value, Last(Breaker)!.Quality, Last(Breaker)!.IsEvent));
        await UntilFaultAsync("branch.7.breaker is invalid: its value is not 0 or 1");
        report(1);
        await UntilAsync(Breaker, 1);
        await Wait.UntilAsync(() => Status!.Faults.Count == 0);
    }
}
