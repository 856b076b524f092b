using System.Globalization;
using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>The states that the EMS sees of <c>sg126</c>, minute by minute from midnight, as in <c>simulate --direct</c>.</summary>
internal static class ObservedDay
{
    public const string Default = "2012-10-01";

    public static string Case => ReferenceData.PathOf("cases/sg126");

    public static async Task<List<NetworkAnalysis>> RunAsync(string day, double hours)
    {
        var grid = CaseFolder.Load(Case);
        var start = DateTimeOffset.Parse(day, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        var field = new SimulatedField(grid, new GridSimulator(grid, start), rtuCount: 1);
        var platform = new DirectPlatform(grid, new OperatingSettings { KeepsPrices = false }, field);
        List<NetworkAnalysis?> states = [];
        platform.Journal.Observed += observation => states.Add(observation.Analysis);
        await new SimulationRun(start, start.AddHours(hours), TimeSpan.FromMinutes(1), [])
            .RunAsync(platform, _ => { }, CancellationToken.None);
        return [.. states.OfType<NetworkAnalysis>()];
    }
}
