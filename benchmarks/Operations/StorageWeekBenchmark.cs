using Tdrc.Cases;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>A week of <c>demo-storage</c> in closed loop, and the trip of its largest unit, with its stores and without.</summary>
internal static class StorageWeekBenchmark
{
    /// <returns>True: it has no target.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        using var folder = new TempFolder();
        CaseFolder.Write(DemoStorageGrid.Create() with { Stores = [] }, folder.Combine("no-stores"));
        var scenario = folder.Write("trip.csv", "minute,kind,target\n187,unit-trip,largest\n");
        foreach (var grid in (string[])[DemoStorageGrid.Name, folder.Combine("no-stores")])
        {
            var week = await Simulations.RunAsync(grid, "--start", "2024-04-08", "--hours", "168", "--direct");
            output.WriteLine(Invariant($"{week.GetProperty("case")}: ${week.Number("cost"):N0}, ")
                + Invariant($"{week.Number("curtailed_mwh"):N0} MWh curtailed, {week.Number("shed_mwh"):F1} shed, ")
                + Invariant($"{week.Number("starts")} starts ({week.Number("emergency_starts")} in an emergency), ")
                + Invariant($"{week.Number("discharged_mwh"):N0} MWh discharged, {week.Number("stored_change_mwh"):N0} more stored"));
            foreach (var hour in (string[])["00", "14"])
            {
                var trip = await Simulations.RunAsync(
                    grid, "--start", $"2024-04-08T{hour}:00Z", "--hours", "3.5", "--direct", "--scenario", scenario);
                output.WriteLine(Invariant($"  {trip.GetProperty("disturbances")[0].GetProperty("time")}: ")
                    + Invariant($"lowest frequency {trip.Number("frequency_min_hz"):F2} Hz, {trip.Number("shed_mwh"):F1} MWh shed"));
            }
        }

        return true;
    }
}
