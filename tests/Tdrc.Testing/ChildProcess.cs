using System.Diagnostics;
using System.Text;
using Xunit;

namespace Tdrc.Testing;

public sealed record ProcessResult(int ExitCode, string Output, string Error);

/// <summary>A program that a test started, with its output kept. Disposing it ends it and its children.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public ChildProcess(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError, start.RedirectStandardInput) = (true, true, true);
        _process = new Process { StartInfo = start };
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.Start();
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Output => Read(_output);

    public string Error => Read(_error);

    public static Task<ProcessResult> RunAsync(string program, params IEnumerable<string> arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<ProcessResult> RunAsync(ProcessStartInfo start)
    {
        await using var child = new ChildProcess(start);
        return await child.WaitAsync();
    }

    /// <summary>Runs a program that must succeed.</summary>
    /// <returns>Its standard output.</returns>
    public static async Task<string> CheckAsync(ProcessStartInfo start)
    {
        var result = await RunAsync(start);
        Assert.True(result.ExitCode == 0, $"{start.FileName} ended with {result.ExitCode}:\n{result.Output}\n{result.Error}");
        return result.Output;
    }

    public async Task<ProcessResult> WaitAsync()
    {
        await _process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(Wait.Patience * 3);
        return new ProcessResult(_process.ExitCode, Output, Error);
    }

    /// <summary>Waits for a condition, and fails at once, with the program's output, if the program ends first.</summary>
    public Task UntilAsync(Func<Task<bool>> condition) => Wait.UntilAsync(
        () =>
        {
            Assert.False(HasExited, $"{_process.StartInfo.FileName} ended early:\n{Output}\n{Error}");
            return condition();
        },
        $"{_process.StartInfo.FileName} {string.Join(' ', _process.StartInfo.ArgumentList)}");

    /// <summary>Sends a signal such as TERM or INT, and waits for the end.</summary>
    public async Task<ProcessResult> SignalAsync(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        await RunAsync("/bin/sh", "-c", $"kill -{signal} {Id}");
        return await WaitAsync();
    }

    /// <summary>SIGKILL, for the program and its children.</summary>
    public async Task KillAsync()
    {
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
