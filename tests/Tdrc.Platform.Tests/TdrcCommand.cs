using System.Diagnostics;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

internal static class TdrcCommand
{
    // The tests keep out of the user's own cache.
    static TdrcCommand() => Environment.SetEnvironmentVariable(ModelCache.Variable, Path.Combine(AppContext.BaseDirectory, "cache"));

    /// <summary>Runs <c>tdrc</c> in this process.</summary>
    public static async Task<ProcessResult> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Terminal(output, TextWriter.Synchronized(error));
        var code = await CommandLine.RunAsync(arguments, terminal, TestContext.Current.CancellationToken);
        return new ProcessResult(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts <c>tdrc</c> as its own process.</summary>
    public static ChildProcess Start(params string[] arguments) => new(OwnProcess(arguments));

    /// <summary>Runs <c>tdrc</c> as its own process, with these environment variables.</summary>
    public static Task<ProcessResult> RunWithAsync((string Name, string Value)[] variables, params string[] arguments)
    {
        var start = OwnProcess(arguments);
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        return ChildProcess.RunAsync(start);
    }

    private static ProcessStartInfo OwnProcess(string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "tdrc.dll"), .. arguments]);
}
