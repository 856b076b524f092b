using System.Diagnostics;

namespace Tdrc.Testing;

/// <summary>A throwaway Mosquitto on loopback. Skips the test where Mosquitto is not installed.</summary>
public sealed class MosquittoServer : IAsyncDisposable
{
    private readonly string _program = Peer.Require("mosquitto", "/usr/sbin", "/usr/local/sbin");
    private readonly TempFolder _folder = new();
    private ChildProcess? _server;

    private MosquittoServer(int port) => Port = port;

    public int Port { get; }

    public string Log => $"{_server?.Output}{_server?.Error}";

    /// <summary>The URL for the default configuration.</summary>
    public string PlainUrl => $"mqtt://127.0.0.1:{Port}";

    /// <param name="configuration">
    /// A whole mosquitto.conf that listens on <paramref name="port"/>; the default admits anyone, with no TLS.
    /// </param>
    public static async Task<MosquittoServer> StartAsync(int port, string? configuration = null)
    {
        var server = new MosquittoServer(port);
        configuration ??= $"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n";
        // Started by root, it would change to a user who cannot read the test's files.
        server._folder.Write("mosquitto.conf", $"user {Environment.UserName}\n{configuration}");
        await server.RestartAsync();
        return server;
    }

    /// <summary>SIGKILL.</summary>
    public async Task KillAsync()
    {
        if (_server is { } server)
        {
            _server = null;
            await server.DisposeAsync();
        }
    }

    public async Task RestartAsync()
    {
        await KillAsync();
        _server = new ChildProcess(new ProcessStartInfo(_program, ["-c", _folder.Combine("mosquitto.conf")]));
        await _server.UntilAsync(() => Loopback.IsListeningAsync(Port));
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _folder.Dispose();
    }
}
