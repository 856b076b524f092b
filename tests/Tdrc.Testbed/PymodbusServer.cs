using System.Diagnostics;
using Tdrc.Hosting;

namespace Tdrc.Testing;

/// <summary>A Modbus device that is not ours: pymodbus serves it, and a test reaches its holding registers with mbpoll.</summary>
public sealed class PymodbusServer : IAsyncDisposable
{
    private const int NoPymodbus = 3;

    private readonly string _mbpoll = Peer.Require("mbpoll");
    private readonly ChildProcess _process;

    private PymodbusServer()
    {
        // Debian's packages are installed for its own Python.
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Peer.Require("python3");
        _process = new ChildProcess(new ProcessStartInfo(python, [Repository.PathOf("tests/Tdrc.Testbed/pymodbus_server.py"), $"{Port}"]));
    }

    public int Port { get; } = FreePort.Next();

    public static async Task<PymodbusServer> StartAsync()
    {
        var server = new PymodbusServer();
        await Wait.UntilAsync(async () => server._process.HasExited || await Loopback.IsListeningAsync(server.Port));
        if (server._process.HasExited)
        {
            var end = await server._process.WaitAsync();
            Assert.SkipWhen(end.ExitCode == NoPymodbus, "Needs pymodbus with pyserial-asyncio, which is not installed.");
            Assert.Fail(end.Error);
        }

        return server;
    }

    public Task WriteAsync(int address, params ushort[] words) => MbpollAsync(address, ["127.0.0.1", .. words.Select(word => $"{word}")]);

    public async Task<ushort[]> ReadAsync(int address, int count)
    {
        var lines = (await MbpollAsync(address, ["-t", "4:hex", "-c", $"{count}", "127.0.0.1"])).Split('\n');
        return [.. lines.Where(line => line.StartsWith('[')).Select(line => Convert.ToUInt16(line.Trim()[^4..], 16))];
    }

    public ValueTask DisposeAsync() => _process.DisposeAsync();

    private Task<string> MbpollAsync(int address, string[] rest) =>
        ChildProcess.CheckAsync(new ProcessStartInfo(_mbpoll, ["-1", "-0", "-o", "10", "-p", $"{Port}", "-r", $"{address}", .. rest]));
}
