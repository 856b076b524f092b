using System.Diagnostics;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

internal static class TdrcCommand
{
    /// <summary>Runs <c>tdrc</c> in this process.</summary>
    public static async Task<ProcessResult> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var code = await CommandLine.RunAsync(arguments, new Terminal(output, error), TestContext.Current.CancellationToken);
        return new ProcessResult(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts <c>tdrc</c> as its own process.</summary>
    public static ChildProcess Start(params string[] arguments) =>
        new(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "tdrc.dll"), .. arguments]));
}
