using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>A problem with everything worked out that does not depend on the algorithm. Buses are indices here, never ids.</summary>
internal sealed class Instance
{
    public Instance(DispatchProblem problem, bool priceOutages = false)
    {
        Problem = problem;
        Grid = new Grid(problem.Network, problem.Settings.Security == SecurityKind.NMinus1);
        Units = Arrays.Of(problem.Units.Count, unit => new UnitLimits(problem, unit));
        DispatchableBuses = [.. Units.Select(unit => unit.Bus), .. problem.Stores.Select(store => problem.Network.IndexOf(store.Bus))];
        FarmBuses = [.. problem.Farms.Select(farm => problem.Network.IndexOf(farm.Bus))];
        LoadMw = Arrays.Of(Periods, Grid.BusCount, (t, bus) => problem.LoadMw[bus][t]);
        RatingMw = Arrays.Of(Periods, problem.Network.Branches.Count, (t, branch) =>
            problem.RatingMw?[branch][t] ?? problem.Network.Branches[branch].RatingMw);
        ScenarioRatingMw = Array.ConvertAll(RatingMw, period => Array.ConvertAll(period, mw => problem.Settings.Mu * mw));
        Band = Bands.Of(problem.Outlook, problem.Settings);
        Scenarios = Scenario.AllOf(problem, Band, LoadMw);
        Ambiguity = AmbiguitySet.Of(problem.Settings, Scenarios);
        OutageOverloadPerMwh = priceOutages || problem.Elastic is not null ? problem.Settings.OverloadCostPerMwh : null;
    }

    public DispatchProblem Problem { get; }

    public Grid Grid { get; }

    public UnitLimits[] Units { get; }

    /// <summary>The units', then the stores'.</summary>
    public int[] DispatchableBuses { get; }

    public int[] FarmBuses { get; }

    /// <summary>By period, then bus.</summary>
    public double[][] LoadMw { get; }

    /// <summary>By period, then branch.</summary>
    public double[][] RatingMw { get; }

    /// <summary>The same in the second stage.</summary>
    public double[][] ScenarioRatingMw { get; }

    public WindBand? Band { get; }

    public Scenario[] Scenarios { get; }

    public AmbiguitySet Ambiguity { get; }

    /// <summary>Null where the N-1 limits are hard.</summary>
    public double? OutageOverloadPerMwh { get; }

    public StudySettings Settings => Problem.Settings;

    public ElasticPrices? Elastic => Problem.Elastic;

    public int Periods => Problem.PeriodCount;

    public double Hours => Problem.PeriodHours;

    /// <summary>Where power can be left over: at a unit, a store, a farm that must run, or a negative load.</summary>
    public IEnumerable<int> SurplusBuses(int t) => DispatchableBuses
        .Concat(FarmBuses.Where((_, farm) => Problem.FarmMinMw?[farm][t] > 0))
        .Concat(Enumerable.Range(0, Grid.BusCount).Where(bus => LoadMw[t][bus] < 0))
        .Distinct();

    public IEnumerable<int> ShedBuses(int t) => Enumerable.Range(0, Grid.BusCount).Where(bus => LoadMw[t][bus] > 0);
}
