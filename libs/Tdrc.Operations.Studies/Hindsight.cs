using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>
/// What a run would cost with its wind and load known in advance: one plan in hourly periods, from the run's first state. It holds no
/// reserve, has no losses, suffers no trips, and may end with empty stores. Each of these only lowers it, so it serves as a lower bound.
/// </summary>
internal static class Hindsight
{
    private const double Gap = 1e-3;

    private static readonly TimeSpan Period = TimeSpan.FromHours(1);
    private static readonly TimeSpan Sampling = TimeSpan.FromMinutes(1);

    /// <param name="simulator">At the run's start, with its disturbances scheduled. It is run to the end.</param>
    /// <returns>The solver's bound on the cost, and the schedule's shedding, curtailment and starts.</returns>
    public static RunResult Of(
        GridCase grid, GridSimulator simulator, int hours, OperatingSettings settings, CancellationToken cancellation)
    {
        var first = simulator.Truth();
        var periods = Enumerable.Range(0, hours).Select(_ => NextPeriod(simulator, cancellation)).ToList();
        double[][] windMw = [.. grid.Farms.Select((_, farm) => periods.Select(period => period.WindMw[farm]).ToArray())];
        var problem = new DispatchProblem
        {
            Network = grid.Network,
            Units = [.. grid.Units.Zip(first.Units, AsItBegins)],
            Farms = grid.Farms,
            Stores = [.. grid.Stores.Select(store => store with { FinalMwh = store.MinMwh })],
            LoadMw = [.. grid.Network.Buses.Select((_, bus) => periods.Select(period => period.DemandMw[bus]).ToArray())],
            Outlook = new Outlook
            {
                Start = first.Time,
                Period = Period,
                PeriodCount = hours,
                ForecastMw = windMw,
                Scenarios = [new WindScenario("known", 1, windMw)],
            },
            Settings = new StudySettings
            {
                Ambiguity = AmbiguityKind.Stochastic,
                ReserveUpMaxMw = 0,
                ReserveDownMaxMw = 0,
                ShedCostPerMwh = grid.Settings.ShedCostPerMwh,
                CurtailCostPerMwh = grid.Settings.CurtailCostPerMwh,
            },

            // The scenario pays for what is shed and curtailed, so the schedule must not pay again.
            Elastic = new ElasticPrices { ShedPerMwh = 0 },
        };
        var options = new SolveOptions
        {
            Solver = settings.Solver,
            Gap = Gap,
            TimeLimit = TimeSpan.FromSeconds(settings.PlanTimeLimitSeconds),
            Threads = settings.PlanThreads,
            Prices = false,
        };
        var result = Dispatcher.Solve(problem, options, cancellation);
        cancellation.ThrowIfCancellationRequested();
        var schedule = result.Schedule ?? throw new TimeoutException("hindsight found no schedule within Ems:PlanTimeLimitSeconds.");
        return new RunResult(result.LowerBound, schedule.ExpectedShedMwh, schedule.ExpectedCurtailedMwh)
        {
            Starts = problem.Units.Zip(schedule.Units).Sum(pair => CountStarts(pair.First.InitiallyOn, pair.Second.On)),
            SolvesOutOfTime = result.Status == DispatchStatus.TimeLimit ? 1 : 0,
        };
    }

    private static int CountStarts(bool wasOn, IReadOnlyList<bool> on) =>
        on.Prepend(wasOn).Zip(on).Count(pair => !pair.First && pair.Second);

    private static Unit AsItBegins(Unit unit, UnitReading reading) => unit with
    {
        InitialHours = reading.StateHours,
        InitialMw = reading.State == UnitRunState.On ? reading.Mw : null,
    };

    /// <summary>The means of the next period. What is demanded and what is available do not depend on how the grid is run.</summary>
    private static (double[] DemandMw, double[] WindMw) NextPeriod(GridSimulator simulator, CancellationToken cancellation)
    {
        var start = simulator.Time;
        List<GridReading> readings = [];
        for (var time = start + (Sampling / 2); time < start + Period; time += Sampling)
        {
            simulator.AdvanceTo(time, cancellation);
            readings.Add(simulator.Truth());
        }

        simulator.AdvanceTo(start + Period, cancellation);
        return (
            [.. readings[0].Buses.Select((_, bus) => readings.Average(reading => reading.Buses[bus].LoadMw + reading.Buses[bus].ShedMw))],
            [.. readings[0].Farms.Select((_, farm) => readings.Average(reading => reading.Farms[farm].AvailableMw))]);
    }
}
