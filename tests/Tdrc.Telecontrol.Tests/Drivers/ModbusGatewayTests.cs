using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>Units behind one Modbus gateway, which share its connection.</summary>
public sealed class ModbusGatewayTests : LoopTest
{
    private const string LiveUnit = """
        link,role,table,address,type,tag,unit_id
        lab,measurement,input-register,0,float32,one,1
        lab,feed,holding-register,2,float32,system.frequency_hz,1

        """;

    private const string PolledUnit = "lab,measurement,input-register,0,float32,two,2\n";
    private const string FedUnit = "lab,feed,holding-register,2,float32,system.frequency_hz,2\n";

    /// <param name="exception">What the gateway says of the dead unit; 0 for nothing.</param>
    [Theory]
    [InlineData(PolledUnit + FedUnit, 0)]
    [InlineData(PolledUnit + FedUnit, 10)]
    [InlineData(PolledUnit, 11)]
    [InlineData(FedUnit, 0)]
    [InlineData(FedUnit, 11)]
    public async Task A_dead_unit_is_tried_only_now_and_then_while_the_live_one_is_fed(string deadUnit, byte exception)
    {
        var tries = 0;
        await using var device = new ModbusDevice();
        device.Interfere = (unit, request) =>
        {
            if (unit == 1)
            {
                return null;
            }

            Interlocked.Increment(ref tries);
            return exception == 0 ? [] : [(byte)(request[0] | 0x80), exception];
        };
        await StartAsync(device, LiveUnit + deadUnit);

        foreach (var frequencyHz in Enumerable.Range(41, 10))
        {
            await FeedUntilAsync(frequencyHz, () => device.GetFloat(2) == frequencyHz);
        }

        // A slow run may outlast a pause or two.
        Assert.InRange(Volatile.Read(ref tries), 1, 3);
        await UntilFaultAsync(deadUnit == PolledUnit ? "two gets exception 11" : "does not take system.frequency_hz");
    }

    [Fact]
    public async Task A_gateways_only_unit_is_not_paused_and_its_link_stays_up()
    {
        var tries = 0;
        await using var device = new ModbusDevice();
        await StartAsync(device, LiveUnit);

        device.Interfere = (_, request) => Interlocked.Increment(ref tries) <= 25 ? [(byte)(request[0] | 0x80), 11] : null;
        await UntilAsync("one", 5, QualityFlag.NotTopical);
        var upSinceMs = Status!.SinceMs;
        device.SetFloat(0, 6);

        await UntilAsync("one", 6);
        await FeedUntilAsync(50, () => device.GetFloat(2) == 50);
        Assert.Equal((true, upSinceMs), (Status.Up, Status.SinceMs));
    }

    private async Task StartAsync(ModbusDevice device, string points)
    {
        device.SetFloat(0, 5);
        device.SetFloat(2, 0);
        await StartLoopAsync($"link,protocol,endpoints,timeout_s\nlab,modbus,127.0.0.1:{device.Port},1", points);
        await UntilAsync("one", 5);
        await Wait.UntilAsync(() => Status is { Up: true });
    }
}
