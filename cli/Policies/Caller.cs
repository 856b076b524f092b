using System.Text.Json;
using Tdrc.Operations;
using Tdrc.Operations.Studies;

namespace Tdrc.Cli.Policies;

/// <summary>
/// The program that started this one, as the policy on standard input and output. Beside what any policy is sent, it gets the run's
/// true totals before each message, and the summary at the end.
/// </summary>
internal static class Caller
{
    public const string Name = "-";

    private static readonly JsonSerializerOptions OneLine = new(Terminal.Json) { WriteIndented = false };

    /// <param name="gone">Cancelled when the caller closes its end.</param>
    public static IPolicy AsPolicy(ILockstepPlatform platform, Terminal terminal, CancellationTokenSource gone)
    {
        var link = new PipeLink(terminal.Out, Console.In);
        link.Closed += gone.Cancel;
        link.Sending += () =>
        {
            var totals = platform.Read(simulator => simulator.Totals);
            Write(terminal, new { Totals = new { totals.Cost, totals.ShedMwh, totals.CurtailedMwh } });
        };
        return new RemotePolicy(link);
    }

    public static void SendSummary(SimulationSummary summary, Terminal terminal) => Write(terminal, new { Summary = summary });

    private static void Write<T>(Terminal terminal, T message) => terminal.Out.WriteLine(JsonSerializer.Serialize(message, OneLine));
}
