using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

public sealed class ModbusTests : DriverTest
{
    private const string Header = "link,role,table,address,type,tag,word_order,unit_id,scale\n";

    private const string Points = Header + """
        lab,measurement,input-register,0,float32,power,,,
        lab,measurement,input-register,2,int16,current,,,0.5
        lab,measurement,input-register,3,uint16,missing,,,
        lab,control,holding-register,10,float32,limit,,,
        """;

    [Fact]
    public async Task Every_table_and_type_is_read_from_and_written_to_pymodbus()
    {
        await using var server = await PymodbusServer.StartAsync();
        await server.WriteAsync(0, 0x4247, 0, 0, 0x4247, 0xFFFE, 0xFFFE, 0xFFFF, 0xFFFE, 2, 0x8001);
        await StartFepAsync($"link,protocol,endpoints\nlab,modbus,127.0.0.1:{server.Port}", Header + """
            lab,measurement,holding-register,0,float32,high,,,
            lab,measurement,holding-register,2,float32,low,low-first,,
            lab,measurement,holding-register,4,int16,short,,,
            lab,measurement,holding-register,5,uint16,unsigned,,,
            lab,measurement,holding-register,6,int32,long,,,
            lab,measurement,holding-register,8,uint32,large,low-first,,
            lab,measurement,input-register,3,uint16,input,,,
            lab,measurement,discrete-input,8,bit,even,,,
            lab,measurement,discrete-input,9,bit,odd,,,
            lab,measurement,coil,5,bit,contactor,,,
            lab,measurement,input-register,500,uint16,beyond,,,
            lab,control,coil,5,bit,switch,,,
            lab,control,holding-register,20,int16,small,,,0.1
            lab,control,holding-register,21,float32,wide,low-first,,
            lab,control,holding-register,500,uint16,nowhere,,,
            """);

        (string, double)[] expected =
        [
            ("high", 49.75), ("low", 49.75), ("short", -2), ("unsigned", 65_534), ("long", -2), ("large", 0x8001_0002),
            ("input", 3), ("even", 0), ("odd", 1), ("contactor", 0),
        ];
        foreach (var (tag, value) in expected)
        {
            await UntilAsync(tag, value);
        }

        await UntilAsync("beyond", 0, QualityFlag.Invalid);
        foreach (var (tag, value) in new[] { ("switch", 1), ("small", -0.3), ("wide", 49.75) })
        {
            Assert.Equal(CommandState.Terminated, (await OrderAsync(tag, value)).State);
        }

        Assert.Equal([0xFFFD, 0, 0x4247], await server.ReadAsync(20, count: 3));
        await UntilAsync("contactor", 1);
        Assert.True(Last("contactor")!.IsEvent);
        Assert.Equal("the device gave exception 2, illegal-data-address", (await OrderAsync("nowhere", 1)).Detail);
        Assert.Equal("the control cannot take that value", (await OrderAsync("small", 4000)).Detail);
    }

    [Fact]
    public async Task Neighbours_share_a_request_and_a_wrong_address_costs_only_its_own_point()
    {
        await using var device = await StartAsync();

        await UntilAsync("current", -1);
        await UntilAsync("missing", 0, QualityFlag.Invalid);
        await UntilFaultAsync("missing gets exception 2");
        await Wait.UntilAsync(() => device.Requests.Skip(3).Any());
        Assert.Equal([(4, 0, 4), (4, 0, 3), (4, 3, 1), (4, 0, 3)], device.Requests.Take(4));
        Assert.Single(Scada.History("power"));
    }

    [Fact]
    public async Task A_busy_device_a_value_that_is_no_number_and_silence_never_leave_a_value_good()
    {
        await using var device = await StartAsync(timeoutSeconds: 1);

        device.Interfere = (_, request) => [(byte)(request[0] | 0x80), 6];
        await UntilAsync("power", 5, QualityFlag.NotTopical);
        device.SetFloat(0, double.NaN);
        device.Interfere = null;
        await UntilAsync("power", 5, QualityFlag.Invalid);
        device.Interfere = (_, _) => [];
        await Wait.UntilAsync(() => Status is { Up: false });
        Assert.Equal("link lab is down", (await OrderAsync("limit", 1)).Detail);

        device.SetFloat(0, 6);
        device.Interfere = null;
        await UntilAsync("power", 6);
    }

    [Fact]
    public async Task A_silent_unit_behind_a_gateway_leaves_the_others_running()
    {
        await using var device = new ModbusDevice { Interfere = (unit, _) => unit == 2 ? [] : null };
        device.SetFloat(0, 5);
        await StartFepAsync(
            $"link,protocol,endpoints\nlab,modbus,127.0.0.1:{device.Port}",
            Header + "lab,measurement,input-register,0,float32,one,,1,\nlab,measurement,input-register,0,float32,two,,2,");

        await UntilAsync("two", 0, QualityFlag.NotTopical);
        device.SetFloat(0, 6);

        await UntilAsync("one", 6);
        await Wait.UntilAsync(() => Status is { Up: true });
    }

    [Fact]
    public async Task A_write_that_does_not_hold_or_gets_no_reply_is_not_confirmed_and_not_repeated()
    {
        await using var device = await StartAsync(timeoutSeconds: 2);
        var writes = 0;

        device.Interfere = (_, request) => request[0] == 16 ? request[..5] : null;
        var ignored = await OrderAsync("limit", 3);
        device.Interfere = (_, request) => request[0] == 16 && ++writes > 0 ? [] : null;
        var unanswered = await OrderAsync("limit", 4);

        Assert.Equal((CommandState.Unanswered, "the device took the write, but reads back 9"), (ignored.State, ignored.Detail));
        Assert.Equal((CommandState.Unanswered, 1), (unanswered.State, writes));
    }

    [Fact]
    public async Task A_write_that_shows_only_after_the_devices_next_scan_is_complete_and_is_sent_once()
    {
        await using var device = await StartAsync();
        var writes = 0;
        var reads = 0;
        device.Interfere = (_, request) =>
        {
            if (request[0] == 3 && ++reads == 3)
            {
                device.SetFloat(10, 3);
            }

            return request[0] == 16 && ++writes > 0 ? request[..5] : null;
        };

        var end = await OrderAsync("limit", 3);

        Assert.Equal((CommandState.Terminated, 1), (end.State, writes));
    }

    private async Task<ModbusDevice> StartAsync(int timeoutSeconds = 60)
    {
        var device = new ModbusDevice();
        device.SetFloat(0, 5);
        device.Set(2, 0xFFFE);
        device.SetFloat(10, 9);
        await StartFepAsync($"link,protocol,endpoints,timeout_s\nlab,modbus,127.0.0.1:{device.Port},{timeoutSeconds}", Points);
        await UntilAsync("power", 5);
        return device;
    }
}
