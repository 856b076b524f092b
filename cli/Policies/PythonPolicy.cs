using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Tdrc.Cases;
using Tdrc.Operations;

namespace Tdrc.Cli.Policies;

/// <summary>A Python file that defines <c>policy</c>, in a process of its own for one run.</summary>
internal sealed class PythonPolicy : IAsyncDisposable
{
    public const string Variable = "TDRC_PYTHON";

    /// <summary>What the package writes once it has loaded the file.</summary>
    private const string Ready = "ready";

    private static readonly TimeSpan TimeToLeave = TimeSpan.FromSeconds(5);

    private readonly Process _process;

    private PythonPolicy(Process process)
    {
        _process = process;
        Policy = new RemotePolicy(new PipeLink(process.StandardInput, process.StandardOutput));
    }

    public IPolicy Policy { get; }

    public static bool IsFile(string name) => name.EndsWith(".py", StringComparison.OrdinalIgnoreCase);

    /// <param name="log">Gets all that the policy prints, from another thread.</param>
    /// <exception cref="InputException">Python, the package or the file cannot be loaded.</exception>
    public static async Task<PythonPolicy> StartAsync(string path, TextWriter log, CancellationToken cancellation)
    {
        var python = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? given
            : OperatingSystem.IsWindows() ? "python" : "python3";
        var wayOn = $"install the package in python/ with pip, and set {Variable} if that is not for {python}";
        var start = new ProcessStartInfo(python, ["-m", "tdrc", "serve", Path.GetFullPath(RequireFile(path))])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(),
            StandardOutputEncoding = new UTF8Encoding(),
        };
        var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            process.Dispose();
            throw new InputException(path, "", $"{python} cannot be started; {wayOn}");
        }

        var policy = new PythonPolicy(process);
        try
        {
            process.ErrorDataReceived += (_, line) => log.Write(line.Data is null ? "" : line.Data + log.NewLine);
            process.BeginErrorReadLine();
            return await process.StandardOutput.ReadLineAsync(cancellation) switch
            {
                Ready => policy,
                null => throw new InputException(path, "", $"{python} did not run the package tdrc; {wayOn}"),
                var fault => throw new InputException(path, "", fault),
            };
        }
        catch
        {
            await policy.DisposeAsync();
            throw;
        }
    }

    public static string RequireFile(string path) => File.Exists(path) ? path : throw new InputException(path, "", "there is no such file");

    /// <summary>The end of its input tells the policy to leave, so that it can save what it has learnt.</summary>
    public async ValueTask DisposeAsync()
    {
        // Closing waits for a write that a hung policy does not read.
        await Task.Run(LeaveAsync).WaitAsync(TimeToLeave, TimeProvider.System).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _process.Kill(entireProcessTree: true);
        _process.Dispose();

        Task LeaveAsync()
        {
            _process.StandardInput.Close();
            return _process.WaitForExitAsync();
        }
    }
}
