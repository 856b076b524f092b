using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Platform.Tests;

/// <summary>The demo on its hardest days, planned for a band from no wind at all to every farm's capacity.</summary>
public sealed class DemoOperationTests
{
    /// <summary>A plan limits MW in a DC flow, and a rating is in MVA.</summary>
    private const double MostLoading = 1.06;

    private static readonly GridCase Grid = DemoGrid.Create();
    private static readonly double[] LoadMw = Grid.Load.Column(0)[..Grid.ProviderForecast!.RowCount].ToArray();
    private static readonly int PeakHour = Array.IndexOf(LoadMw, LoadMw.Max());
    private static readonly int WindiestHour = Enumerable.Range(0, LoadMw.Length).MaxBy(hour => WindMw(hour).Sum() / LoadMw[hour]);

    public static TheoryData<int> HardHours => [PeakHour, WindiestHour];

    [Theory]
    [MemberData(nameof(HardHours))]
    public void The_day_has_a_plan_that_solves_in_AC(int hour)
    {
        var problem = Problem(hour - (hour % 24), 24);
        var plan = Solve(problem);

        Assert.All(Enumerable.Range(0, 24), period => AssertSound(Flow(problem, plan, period)));
    }

    [Fact]
    public void Strong_wind_congests_the_backbone() => Assert.Contains(Solve(Problem(WindiestHour, 1)).BindingLines, line =>
        Grid.Network.Buses[Grid.Network.IndexOf(Grid.Network.Branches[line.Branch].ToBus)].BaseKv == 345);

    [Theory]
    [MemberData(nameof(HardHours))]
    public void It_survives_the_loss_of_its_largest_unit_or_its_most_loaded_branch(int hour)
    {
        var problem = Problem(hour, 1);
        var plan = Solve(problem);
        var loading = Flow(problem, plan, 0).Loading;
        var (worst, largest) =
            (loading.IndexOf(loading.Max()), Grid.Units.Where((_, at) => plan.Units[at].On[0]).MaxBy(unit => unit.MaxMw));

        // A re-dispatch keeps the running units, may start only the quick ones, and meets the wind that there is.
        DispatchProblem After(Unit? tripped, int? opened) => problem with
        {
            Network =
                Grid.Network.WithBranches([.. Grid.Network.Branches.Select((branch, at) => branch with { InService = at != opened })]),
            Outlook = problem.Outlook with { Band = null, Scenarios = [new("seen", 1, problem.Outlook.ForecastMw)] },
            Rules =
                [.. Grid.Units.Select((unit, at) => new[] { new UnitRule { Commitment = Allowed(unit, plan.Units[at].On[0], tripped) } })],
        };

        Assert.All([After(largest, null), After(null, worst)], after => AssertSound(Flow(after, Solve(after), 0)));
    }

    private static Commitment Allowed(Unit unit, bool isOn, Unit? tripped) =>
        unit == tripped ? Commitment.Off : isOn ? Commitment.On : unit.MinDownHours < 1 ? Commitment.Free : Commitment.Off;

    private static double[] WindMw(int hour) => [.. Grid.Farms.Select((_, farm) => Grid.ProviderForecast!.Column(farm)[hour])];

    private static DispatchProblem Problem(int firstHour, int hours)
    {
        double[][] ByFarm(Func<int, int, double> mw) =>
            [.. Grid.Farms.Select((_, farm) => Enumerable.Range(firstHour, hours).Select(hour => mw(farm, hour)).ToArray())];

        var (calm, gale) = (ByFarm((_, _) => 0), ByFarm((farm, _) => Grid.Farms[farm].CapacityMw));
        double[] highMw = [.. Enumerable.Repeat(Grid.Farms.Sum(farm => farm.CapacityMw), hours)];

        // A single hour is taken out of a running day, so no ramp leads into it.
        var grid = hours > 1 ? Grid : Grid with { Units = [.. Grid.Units.Select(unit => unit with { InitialHours = 24 })] };
        return DispatchProblem.For(grid, new Outlook
        {
            Start = Grid.Load.TimeOf(firstHour),
            Period = Grid.Load.Step,
            PeriodCount = hours,
            ForecastMw = ByFarm((farm, hour) => WindMw(hour)[farm]),
            Band = new WindBand("widest", Grid.Settings.GammaLsl, Grid.Settings.GammaWpcl, new double[hours], highMw),
            Scenarios = [new("calm", 0.5, calm), new("gale", 0.5, gale)],
        });
    }

    private static Schedule Solve(DispatchProblem problem)
    {
        var result = Dispatcher.Solve(problem, new SolveOptions { Gap = 0.01, Prices = false }, TestContext.Current.CancellationToken);
        Assert.Equal(DispatchStatus.Optimal, result.Status);
        return result.Schedule!;
    }

    private static FlowResult Flow(DispatchProblem problem, Schedule plan, int period) =>
        new CaseFlow(Grid with { Network = problem.Network }).Solve(new OperatingPoint
        {
            UnitOn = [.. plan.Units.Select(unit => unit.On[period])],
            UnitMw = [.. plan.Units.Select(unit => unit.OutputMw[period])],
            FarmMw = [.. plan.Farms.Select(farm => farm.ScheduledMw[period])],
            BusLoadMw = [.. problem.LoadMw.Select(bus => bus[period])],
        });

    private static void AssertSound(FlowResult flow)
    {
        Assert.True(flow.Converged);
        Assert.All(flow.VoltagePu, pu => Assert.InRange(pu, 0.95, 1.05));
        Assert.InRange(flow.Loading.Max(), 0, MostLoading);
    }
}
