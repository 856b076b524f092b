using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Day-ahead plans of the 126-bus grid with five stores and without, in turn.</summary>
internal static class StorageBenchmark
{
    private const double MostGrowth = 2;

    /// <returns>Whether the target is met.</returns>
    public static bool Run(TextWriter output)
    {
        var grid = CaseFolder.Load(ReferenceData.PathOf("cases/sg126"));
        var options = new SolveOptions { TimeLimit = TimeSpan.FromMinutes(2) };
        List<(Measurement Without, Measurement With)> days = [];
        foreach (var month in Enumerable.Range(3, 10))
        {
            var day = new DateTimeOffset(2012, month, 21, 0, 0, 0, TimeSpan.Zero);
            var outlooks = new DayOutlooks(grid, day, new Terminal(TextWriter.Null, TextWriter.Null));
            var problem = DispatchProblem.For(grid, outlooks.For(grid.Settings, CancellationToken.None));
            var stored = problem with { Stores = StoresOn(grid) };
            if (days.Count == 0)
            {
                // Neither side pays for compiling the code.
                Measurement.Of(stored, options with { Gap = 0.01 });
            }

            var (without, with) = (Measurement.Of(problem, options), Measurement.Of(stored, options));
            days.Add((without, with));
            output.WriteLine(Invariant($"{day:yyyy-MM-dd}: {without.Seconds:0.0} s ({without.CpuSeconds:0.0} CPU) without, ")
                + Invariant($"{with.Seconds:0.0} s ({with.CpuSeconds:0.0} CPU) with; {1 - (with.Cost / without.Cost):P2} cheaper"));
        }

        double Growth(Func<Measurement, double> seconds) =>
            Math.Exp(days.Average(day => Math.Log(seconds(day.With) / seconds(day.Without))));
        output.WriteLine(Invariant($"Growth in geometric mean: {Growth(run => run.Seconds):0.00} in wall time, ")
            + Invariant($"{Growth(run => run.CpuSeconds):0.00} in processor time (target: at most {MostGrowth})"));
        return days.TrueForAll(day => day.Without.IsOptimal && day.With.IsOptimal) && Growth(run => run.Seconds) <= MostGrowth;
    }

    /// <summary>A pumped hydro plant at the largest load, and four batteries at the largest farms: 350 MW and 1,600 MWh.</summary>
    private static Store[] StoresOn(GridCase grid) =>
    [
        new()
        {
            Id = "Pump",
            Bus = grid.Network.Buses.MaxBy(bus => bus.LoadMw)!.Id,
            PowerMw = 150,
            EnergyMwh = 1000,
            ChargeEfficiency = 0.85,
            DischargeEfficiency = 0.9,
            ReserveUpCostPerMwh = 2,
            ReserveDownCostPerMwh = 1,
        },
        .. grid.Farms.OrderByDescending(farm => farm.CapacityMw).Take(4).Select((farm, rank) => new Store
        {
            Id = $"Battery{farm.Bus}",
            Bus = farm.Bus,
            PowerMw = 50,
            EnergyMwh = rank < 2 ? 200 : 100,
            EnergyCostPerMwh = rank % 2 == 0 ? 0 : 2,
        }),
    ];
}
