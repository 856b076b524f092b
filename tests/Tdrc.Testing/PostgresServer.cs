using System.Diagnostics;
using System.Security.Cryptography;

namespace Tdrc.Testing;

/// <summary>A throwaway PostgreSQL on loopback, with the user <c>tdrc</c>. Skips the test where PostgreSQL is not installed.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const string User = "tdrc";

    private readonly string _programs;
    private readonly TempFolder _folder;
    private readonly string _password;
    private readonly List<string> _options;
    private ChildProcess? _server;
    private int _databaseCount;

    private PostgresServer(int port, string password)
    {
        const string Debian = "/usr/lib/postgresql";
        var installed = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).Select(version => $"{version}/bin") : [];
        var initdb = Peer.Require("initdb", installed);
        _programs = Path.GetDirectoryName(File.ResolveLinkTarget(initdb, returnFinalTarget: true)?.FullName ?? initdb) ?? "";
        (Port, _password, _folder) = (port, password, new TempFolder());
        _options = ["-c", $"port={port}", "-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories="];
    }

    public int Port { get; }

    /// <param name="options">More arguments for <c>postgres</c>.</param>
    /// <param name="tlsFolder">Files that the options name under this folder are copied to where the server may read them.</param>
    public static async Task<PostgresServer> StartAsync(
        int port, string? password = null, IEnumerable<string>? options = null, string? tlsFolder = null)
    {
        var server = new PostgresServer(port, password ?? RandomNumberGenerator.GetHexString(24));
        var folder = server._folder;
        foreach (var file in tlsFolder is null ? [] : Directory.GetFiles(tlsFolder))
        {
            File.Copy(file, folder.Combine(Path.GetFileName(file)));
        }

        server._options.AddRange((options ?? []).Select(option => tlsFolder is null ? option : option.Replace(tlsFolder, folder.Path)));
        var passwordFile = folder.Write("initial-password", server._password);
        if (Environment.IsPrivilegedProcess)
        {
            await ChildProcess.CheckAsync(new ProcessStartInfo("chown", ["-R", "postgres:", folder.Path]));
        }

        await ChildProcess.CheckAsync(server.AsOwner(
            "initdb", "-D", folder.Combine("data"), "-U", User, "--pwfile", passwordFile, "-A", "scram-sha-256", "-E", "UTF8",
                "--no-locale", "-N"));
        await server.RestartAsync();
        return server;
    }

    /// <returns>The URL of a new, empty database.</returns>
    public async Task<string> CreateDatabaseAsync(string? name = null)
    {
        name ??= $"test{Interlocked.Increment(ref _databaseCount)}";
        await QueryAsync(UrlOf("postgres"), $"CREATE DATABASE {name}");
        return UrlOf(name);
    }

    public string UrlOf(string database) => $"postgres://{User}:{_password}@127.0.0.1:{Port}/{database}";

    /// <returns>One line a row, with | between columns.</returns>
    public async Task<string> QueryAsync(string url, string sql) =>
        (await ChildProcess.CheckAsync(Tool("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", sql, url))).Trim();

    /// <summary>One of PostgreSQL's client programs, such as <c>pg_dump</c>.</summary>
    public ProcessStartInfo Tool(string program, params IEnumerable<string> arguments) => new(Path.Combine(_programs, program), arguments);

    /// <summary>SIGKILL, for the server and all its back ends.</summary>
    public async Task KillAsync()
    {
        if (_server is { } server)
        {
            _server = null;
            await server.DisposeAsync();
        }
    }

    /// <summary>Starts the server on its data and port, and waits until it has recovered.</summary>
    public async Task RestartAsync()
    {
        await KillAsync();
        await Wait.UntilAsync(async () =>
        {
            // After a kill the server refuses to start until the last old back end has let go of shared memory.
            if (_server is null || _server.HasExited)
            {
                Xunit.Assert.True(_server is null || _server.Error.Contains("still in use"), $"PostgreSQL ended:\n{_server?.Error}");
                await KillAsync();
                _server = new ChildProcess(AsOwner("postgres", ["-D", _folder.Combine("data"), .. _options]));
            }

            return (await ChildProcess.RunAsync(Tool("pg_isready", "-d", UrlOf("postgres")))).ExitCode == 0;
        });
    }

    public async ValueTask DisposeAsync()
    {
        // An immediate shutdown, unlike a kill, frees the shared memory.
        if (_server is { HasExited: false })
        {
            await _server.SignalAsync("QUIT");
        }

        await KillAsync();
        _folder.Dispose();
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private ProcessStartInfo AsOwner(string program, params IEnumerable<string> arguments)
    {
        var start = Tool(program, arguments);
        start.WorkingDirectory = _folder.Path;
        start.UserName = Environment.IsPrivilegedProcess ? "postgres" : "";
        return start;
    }
}
