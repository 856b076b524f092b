using System.Diagnostics;
using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Benchmarks;

internal static class Simulations
{
    /// <summary>The result of <c>tdrc simulate --json</c> with these arguments.</summary>
    public static async Task<JsonElement> RunAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        var code = await Cli.CommandLine.RunAsync(
            ["simulate", .. arguments, "--json"], new Terminal(output, Console.Error), CancellationToken.None);
        return code == ExitCode.Done ? JsonElement.Parse(output.ToString())
            : throw new InvalidOperationException($"simulate ended with code {code}.");
    }

    /// <summary>The same from another build of <c>tdrc</c>.</summary>
    public static async Task<JsonElement> RunOtherAsync(string program, params string[] arguments)
    {
        using var process =
            Process.Start(new ProcessStartInfo(program, ["simulate", .. arguments, "--json"]) { RedirectStandardOutput = true })
            ?? throw new InvalidOperationException($"{program} did not start.");
        return JsonElement.Parse(await process.StandardOutput.ReadToEndAsync());
    }

    /// <summary>Infinite for null, which is a limit that was not regained.</summary>
    public static double Number(this JsonElement result, string key) =>
        result.GetProperty(key) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : double.PositiveInfinity;
}
