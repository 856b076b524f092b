using Tdrc.Hosting;

namespace Tdrc.Platform.Tests.Telecontrol;

/// <summary>A Modbus device and a UDP peer, each with one value that steps when it is told to. Neither keeps a backlog.</summary>
internal sealed class SteppingDevices : IAsyncDisposable
{
    public const string PointList = """
        link,role,table,address,type,tag
        modbus,measurement,input-register,0,float32,modbus.step
        udp,measurement,,0,,udp.step
        """;

    private readonly ModbusDevice _modbus = new();
    private readonly UdpPeer _udp = new(FreePort.Next()) { Frame = [0] };
    private readonly List<double> _steps = [];

    public SteppingDevices()
    {
        _modbus.SetFloat(0, 0);
        ModbusLine = new TcpRelay(_modbus.Port);
    }

    public static IReadOnlyList<string> Tags { get; } = ["modbus.step", "udp.step"];

    public TcpRelay ModbusLine { get; }

    public IReadOnlyList<double> Steps => _steps;

    public int Value => _steps.Count;

    public string LinkList =>
        $"link,protocol,endpoints,listen\nmodbus,modbus,127.0.0.1:{ModbusLine.Port},\nudp,udp,127.0.0.1:{_udp.Port},{_udp.TargetPort}";

    public void Step()
    {
        _steps.Add(Value + 1);
        _modbus.SetFloat(0, Value);
        _udp.Frame = [Value];
    }

    /// <summary>Steps, and returns when both spools have grown since.</summary>
    public Task StepUntilSpooledAsync(string linksFolder)
    {
        long Bytes(string link) => new DirectoryInfo(Path.Combine(linksFolder, link)).GetFiles("*.batches").Sum(file => file.Length);
        var (modbus, udp) = (Bytes("modbus"), Bytes("udp"));
        Step();
        return Wait.UntilAsync(() => Bytes("modbus") > modbus && Bytes("udp") > udp);
    }

    public async ValueTask DisposeAsync()
    {
        await ModbusLine.DisposeAsync();
        await _modbus.DisposeAsync();
        await _udp.DisposeAsync();
    }
}
