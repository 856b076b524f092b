using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;

namespace Tdrc.Ems;

/// <summary>A running unit in one period.</summary>
/// <param name="LeastMw">With the most, its range under the period's rule.</param>
/// <param name="BeforeMw">Null if it has just started, or its output before the plan is not known.</param>
internal sealed record RunningUnit(
    int Index, Unit Unit, double Mw, double LeastMw, double MostMw, double ReserveUpMw, double ReserveDownMw, double? BeforeMw);

/// <summary>One period of a schedule with its prices, as the explanations read it.</summary>
internal sealed class SolvedPeriod
{
    /// <summary>Less is rounding.</summary>
    public const double TrifleMw = 0.5;

    private const double TriflePerMwh = 0.005;

    private readonly Prices _prices;

    public SolvedPeriod(Operation operation, Schedule schedule, Prices prices, int t)
    {
        _prices = prices;
        Problem = operation.Problem;
        Schedule = schedule;
        T = t;
        Check = operation.Checks.ElementAtOrDefault(t) is { Flow.Converged: true } converged ? converged : null;
        LoadMw = Problem.LoadMw.Sum(bus => bus[t]);
        Running = [.. Enumerable.Range(0, Problem.Units.Count).Where(unit => schedule.Units[unit].On[t]).Select(RunningAt)];
        MeanPricePerMwh = Mean([.. prices.EnergyPerMwh.Select(bus => bus[t])]);
        LinesPerMwh = SharesOfLines();
    }

    public DispatchProblem Problem { get; }

    public Schedule Schedule { get; }

    public int T { get; }

    /// <summary>Null if the period was not checked in AC, or has no solution there.</summary>
    public AcDispatch? Check { get; }

    /// <summary>With losses.</summary>
    public double LoadMw { get; }

    public IReadOnlyList<RunningUnit> Running { get; }

    public double MeanPricePerMwh { get; }

    /// <summary>By bus, what each line adds to the price beyond what it adds to the mean. So the reference bus does not matter.</summary>
    public Dictionary<(int Branch, int? Lost), double[]> LinesPerMwh { get; }

    public double AvailableWindMw => Problem.Outlook.ForecastMw.Sum(farm => farm[T]);

    public string Time => FormattableString.Invariant($"{Problem.Outlook.TimeOf(T):HH:mm}");

    public double PriceAt(int busId) => _prices.EnergyPerMwh[Problem.Network.IndexOf(busId)][T];

    public UnitRule RuleOf(int unit) => Problem.Rules?[unit][T] ?? UnitRule.Free;

    public double LimitMw(int branch) => Problem.RatingMw?[branch][T] ?? Problem.Network.Branches[branch].RatingMw;

    /// <summary>The highest output that its range and its ramp allow.</summary>
    public double ReachUpMw(RunningUnit running) =>
        Math.Min(running.MostMw, (running.BeforeMw + (running.Unit.RampMwPerHour * Problem.PeriodHours)) ?? running.MostMw);

    public double ReachDownMw(RunningUnit running) => Math.Max(
        running.LeastMw, (running.BeforeMw - ((running.Unit.RampDownMwPerHour ?? running.Unit.RampMwPerHour) * Problem.PeriodHours)) ?? 0);

    /// <summary>The line that moves a bus's price most in one direction, if that is by more than the least.</summary>
    /// <param name="sign">1 for up, −1 for down.</param>
    public int? LineMoving(int busId, int sign, double leastPerMwh)
    {
        var bus = Problem.Network.IndexOf(busId);
        return LinesPerMwh.Where(line => sign * line.Value[bus] > leastPerMwh).OrderByDescending(line => sign * line.Value[bus])
            .Select(line => (int?)line.Key.Branch).FirstOrDefault();
    }

    private RunningUnit RunningAt(int index)
    {
        var (unit, planned, rule) = (Problem.Units[index], Schedule.Units[index], RuleOf(index));
        var beforeMw = T == 0 ? unit.InitialMw : planned.On[T - 1] ? planned.OutputMw[T - 1] : null;
        return new RunningUnit(
            index, unit, planned.OutputMw[T], rule.MinMw ?? unit.MinMw, rule.MaxMw ?? unit.MaxMw, planned.ReserveUpMw[T],
            planned.ReserveDownMw[T], beforeMw);
    }

    private double Mean(double[] byBus)
    {
        double[] weights = [.. Problem.LoadMw.Select(bus => Math.Max(0, bus[T]))];
        return weights.Sum() > 0 ? byBus.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum() : byBus.Average();
    }

    private Dictionary<(int, int?), double[]> SharesOfLines()
    {
        Dictionary<(int, int?), double[]> lines = [];
        foreach (var (bus, parts) in _prices.Parts.Index())
        {
            foreach (var share in parts[T].Lines)
            {
                lines.TryAdd((share.Branch, share.LostBranch), new double[_prices.Parts.Count]);
                lines[(share.Branch, share.LostBranch)][bus] += share.PerMwh;
            }
        }

        return lines.Where(line => line.Value.Max() - line.Value.Min() > TriflePerMwh).ToDictionary(line => line.Key, line =>
        {
            var mean = Mean(line.Value);
            return Array.ConvertAll(line.Value, perMwh => perMwh - mean);
        });
    }
}
