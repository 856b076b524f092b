using Tdrc.Dispatch;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>The key <c>evaluation</c> of a solve's JSON. Lists of chances and MW are by period; periods count from 1.</summary>
internal sealed class EvaluationEntry(Evaluated evaluated)
{
    public int Samples => Result.SampleCount;

    public string Source => evaluated.IsForecast ? "hindcasts" : "outlook";

    public double PromisedCost => Result.PromisedCost;

    public double ExpectedCost => Result.ExpectedCost;

    public double StandardError => Result.StandardError;

    public double PromisedShedChance => Result.PromisedShedChance;

    public IEnumerable<double> ShedChance => ByPeriod(period => period.ShedChance);

    public IEnumerable<double> ShedInsideBandChance => ByPeriod(period => period.ShedInsideBandChance);

    public IEnumerable<double> BelowBandChance => ByPeriod(period => period.BelowBandChance);

    public double PromisedBelowBetaChance => Result.PromisedBelowBetaChance;

    public IEnumerable<double> BelowBetaChance => ByPeriod(period => period.BelowBetaChance);

    public IEnumerable<double> BelowBetaInsideBandChance => ByPeriod(period => period.BelowBetaInsideBandChance);

    public IEnumerable<double> AboveBandChance => ByPeriod(period => period.AboveBandChance);

    public IEnumerable<double> CurtailChance => ByPeriod(period => period.CurtailChance);

    public IEnumerable<double> InfeasibleChance => ByPeriod(period => period.InfeasibleChance);

    public IEnumerable<double> ExpectedShedMw => ByPeriod(period => period.ExpectedShedMw);

    public IEnumerable<double> ExpectedCurtailedMw => ByPeriod(period => period.ExpectedCurtailedMw);

    public bool KeepsCost => Result.KeepsCost;

    public IEnumerable<int> PeriodsOverShedRisk => Result.PeriodsOverShedRisk.Select(t => t + 1);

    public IEnumerable<int> PeriodsOverCurtailRisk => Result.PeriodsOverCurtailRisk.Select(t => t + 1);

    public IEnumerable<string> Findings => evaluated.Findings();

    private OutOfSample Result => evaluated.Result;

    private IEnumerable<double> ByPeriod(Func<PeriodRisk, double> value) => Result.Periods.Select(value).Select(Rounded);
}
