using System.Globalization;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Solvers;

namespace Tdrc.Cli;

/// <summary>The JSON of <c>tdrc solve</c>. Lists of numbers are by period. Periods and branches count from 1.</summary>
internal sealed record SolveDocument
{
    public int FormatVersion { get; } = 1;

    public required DispatchStatus Status { get; init; }

    public double? TotalCost { get; init; }

    public double? LowerBound { get; init; }

    public double? Gap { get; init; }

    public required double Seconds { get; init; }

    public required string Case { get; init; }

    public required bool Synthetic { get; init; }

    public required string Start { get; init; }

    public required double PeriodMinutes { get; init; }

    public required string Algorithm { get; init; }

    public required SolverKind Solver { get; init; }

    public required IReadOnlyDictionary<string, string> Settings { get; init; }

    public WindBand? Band { get; init; }

    public CostEntry? Costs { get; init; }

    public double? ExpectedShedMwh { get; init; }

    public double? ExpectedCurtailedMwh { get; init; }

    public IEnumerable<ScenarioEntry> Scenarios { get; init; } = [];

    public Dictionary<string, UnitEntry> Units { get; init; } = [];

    public Dictionary<string, FarmEntry> Farms { get; init; } = [];

    public Dictionary<string, StoreResults.Entry> Storage { get; init; } = [];

    public IEnumerable<LineEntry> BindingLines { get; init; } = [];

    public IEnumerable<int> UnsecuredBranches { get; init; } = [];

    /// <summary>What the schedule breaks at a price, or what makes the day infeasible.</summary>
    public IEnumerable<ViolationEntry> Violations { get; init; } = [];

    public PriceEntry? Prices { get; init; }

    public EvaluationEntry? Evaluation { get; init; }

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    /// <summary>To a watt, and never as -0.</summary>
    public static double Rounded(double value) => Math.Round(value, 6) + 0.0;

    public static SolveDocument Of(Solved solved)
    {
        var (problem, result) = (solved.Problem, solved.Result);
        var document = new SolveDocument
        {
            Status = result.Status,
            TotalCost = Finite(result.TotalCost),
            LowerBound = Finite(result.LowerBound),
            Gap = Finite(result.Gap),
            Seconds = Math.Round(result.Seconds, 3),
            Case = solved.Grid.Name,
            Synthetic = solved.Grid.IsSynthetic,
            Start = solved.Time(0),
            PeriodMinutes = problem.Outlook.Period.TotalMinutes,
            Algorithm = EnumText.Of(solved.Options.Algorithm),
            Solver = solved.Options.Solver,
            Settings = StudyKeys.Values(problem.Settings),
            Band = result.Band,
            Violations = (result.Schedule?.Violations ?? result.Causes).Select(one => new ViolationEntry(
                one.Kind, one.Period + 1, solved.Time(one.Period), Rounded(one.Mw), one.Scenario,
                one.Bus, one.Branch + 1, one.LostBranch + 1,
                one.HeldUnits, one.Description)),
            Prices = result.Prices is { } prices ? PricesOf(problem.Network, prices) : null,
            Evaluation = solved.Evaluated is { } evaluated ? new EvaluationEntry(evaluated) : null,
        };
        return result.Schedule is not { } schedule ? document : document with
        {
            Costs = CostEntry.Of(schedule.Costs),
            ExpectedShedMwh = Rounded(schedule.ExpectedShedMwh),
            ExpectedCurtailedMwh = Rounded(schedule.ExpectedCurtailedMwh),
            Scenarios = schedule.Scenarios.Select(one =>
                new ScenarioEntry(
                    one.Name, one.Probability, one.WorstProbability, Rounded(one.Cost), Rounded(one.ShedMwh), Rounded(one.CurtailedMwh))),
            Units = schedule.Units.ToDictionary(unit => unit.Id, unit =>
                new UnitEntry(
                    unit.On.Select(on => on ? 1 : 0), Rounded(unit.OutputMw), Rounded(unit.ReserveUpMw), Rounded(unit.ReserveDownMw))),
            Farms = schedule.Farms.ToDictionary(farm => farm.Id, farm => new FarmEntry(Rounded(farm.ScheduledMw))),
            Storage = schedule.Stores.ToDictionary(store => store.Id, StoreResults.EntryOf),
            BindingLines = schedule.BindingLines.Select(line => new LineEntry(
                line.Branch + 1, problem.Network.Branches[line.Branch].FromBus, problem.Network.Branches[line.Branch].ToBus,
                line.LostBranch + 1, line.Period + 1, Rounded(line.FlowMw), line.RatingMw)),
            UnsecuredBranches = schedule.UnsecuredBranches.Select(branch => branch + 1),
        };
    }

    private static IEnumerable<double> Rounded(IEnumerable<double> values) => values.Select(Rounded);

    private static PriceEntry PricesOf(Network network, Prices prices) => new(
        Rounded(prices.ReserveUpPerMwh),
        Rounded(prices.ReserveDownPerMwh),
        network.Buses.Index().ToDictionary(bus => bus.Item.Id.ToString(CultureInfo.InvariantCulture), bus => new BusPrices(
            Rounded(prices.EnergyPerMwh[bus.Index]),
            Rounded(prices.NodalReserveUpPerMwh[bus.Index]),
            Rounded(prices.NodalReserveDownPerMwh[bus.Index]),
            PartsEntry.Of(prices.Parts[bus.Index]))),
        prices.UnsettledPeriods.Select(t => t + 1));

    internal sealed record CostEntry(
        double Energy, double NoLoad, double Startup, double Shutdown, double ReserveUp,
        double ReserveDown, double Recourse, double Overloads)
    {
        public static CostEntry Of(Costs costs) => new(
            costs.Energy, costs.NoLoad, costs.Startup, costs.Shutdown,
            costs.ReserveUp, costs.ReserveDown, costs.Recourse, costs.Violations);
    }

    internal sealed record ScenarioEntry(
        string Name, double Probability, double WorstProbability, double Cost, double ShedMwh, double CurtailedMwh);

    internal sealed record UnitEntry(
        IEnumerable<int> On, IEnumerable<double> PMw, IEnumerable<double> ReserveUpMw, IEnumerable<double> ReserveDownMw);

    internal sealed record FarmEntry(IEnumerable<double> ScheduledMw);

    internal sealed record LineEntry(int Branch, int From, int To, int? LostBranch, int Period, double FlowMw, double RatingMw);

    internal sealed record ViolationEntry(
        ViolationKind Kind, int Period, string Time, double Mw, string? Scenario, int? Bus, int? Branch, int? LostBranch,
        IReadOnlyList<string> HeldUnits, string Description);

    internal sealed record BusPrices(
        IEnumerable<double> Energy, IEnumerable<double> ReserveUp, IEnumerable<double> ReserveDown, PartsEntry Parts);

    /// <param name="Lines">By period, each line's share of the congestion.</param>
    internal sealed record PartsEntry(
        IEnumerable<double> Energy, IEnumerable<double> Congestion, IEnumerable<double> Reserve,
        IEnumerable<Dictionary<string, double>> Lines)
    {
        public static PartsEntry Of(IReadOnlyList<PriceParts> periods) => new(
            periods.Select(parts => Rounded(parts.EnergyPerMwh)),
            periods.Select(parts => Rounded(parts.CongestionPerMwh)),
            periods.Select(parts => Rounded(parts.ReservePerMwh)),
            periods.Select(SharesOf));

        /// <summary>By the branch's number, or `12/7` for branch 12 after the loss of 7. A tenth of a cent is the least listed.</summary>
        public static Dictionary<string, double> SharesOf(PriceParts parts) =>
            parts.Lines.Where(line => Math.Abs(line.PerMwh) >= 1e-3).ToDictionary(
                line => FormattableString.Invariant($"{line.Branch + 1}/{line.LostBranch + 1}").TrimEnd('/'), line => Rounded(line.PerMwh));
    }

    internal sealed record PriceEntry(
        IEnumerable<double> ReserveUp, IEnumerable<double> ReserveDown, Dictionary<string, BusPrices> Buses,
        IEnumerable<int> UnsettledPeriods);
}
