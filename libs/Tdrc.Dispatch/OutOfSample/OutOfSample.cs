using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>How a schedule fares, with the network, on wind that it was not made for.</summary>
public sealed record OutOfSample
{
    /// <summary>Less than this is the solvers' tolerance, and no shedding or curtailment.</summary>
    internal const double TrifleMw = 0.01;

    /// <summary>How often the luck of the draw may make a promise look broken that is kept.</summary>
    private const double Significance = 0.025;

    private const int SamplesAtOnce = 200;

    public required int SampleCount { get; init; }

    /// <summary>The schedule's own total, with the worst expected penalty of its scenarios.</summary>
    public required double PromisedCost { get; init; }

    /// <summary>The same with the samples' mean penalty.</summary>
    public required double ExpectedCost { get; init; }

    public required double StandardError { get; init; }

    public required double PromisedShedChance { get; init; }

    public required double PromisedBelowBetaChance { get; init; }

    public required IReadOnlyList<PeriodRisk> Periods { get; init; }

    /// <summary>False if the expected cost is above the promised one by more than luck and a thousandth of it.</summary>
    public bool KeepsCost =>
        ExpectedCost - PromisedCost <= (Normal.InvCDF(0, 1, 1 - Significance) * StandardError) + (1e-3 * Math.Abs(PromisedCost));

    /// <summary>The periods that shed more often than promised, by more than luck.</summary>
    public IReadOnlyList<int> PeriodsOverShedRisk => PeriodsOver(PromisedShedChance, period => period.ShedChance);

    public IReadOnlyList<int> PeriodsOverCurtailRisk => PeriodsOver(PromisedBelowBetaChance, period => period.BelowBetaChance);

    /// <param name="samples">At least two, all equally likely.</param>
    /// <param name="options">Gives the solver and the threads.</param>
    public static OutOfSample Evaluate(
        DispatchProblem problem, Schedule schedule, IEnumerable<WindScenario> samples, SolveOptions options, CancellationToken cancellation)
    {
        var band = Bands.Of(problem.Outlook, problem.Settings)
            ?? throw new ArgumentException("An outlook with no band makes no promise to test.", nameof(problem));
        var tallies = Arrays.Of(problem.PeriodCount, t => new PeriodTally(band.LowMw[t], band.HighMw[t], problem.Settings.Beta));
        List<double> penalties = [];
        foreach (var byPeriod in Outcomes(problem, schedule, samples, options, cancellation))
        {
            penalties.Add(byPeriod.Sum(outcome => outcome.Penalty));
            foreach (var (tally, outcome) in tallies.Zip(byPeriod))
            {
                tally.Add(outcome);
            }
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(penalties.Count, 2, nameof(samples));
        return new OutOfSample
        {
            SampleCount = penalties.Count,
            PromisedCost = schedule.Costs.Total,
            ExpectedCost = schedule.Costs.Total - schedule.Costs.Recourse + penalties.Mean(),
            StandardError = penalties.StandardDeviation() / Math.Sqrt(penalties.Count),
            PromisedShedChance = band.GammaLsl,
            PromisedBelowBetaChance = band.GammaWpcl,
            Periods = Array.ConvertAll(tallies, tally => tally.Risk),
        };
    }

    /// <returns>By sample, then period.</returns>
    private static IEnumerable<SampleOutcome[]> Outcomes(
        DispatchProblem problem, Schedule schedule, IEnumerable<WindScenario> samples, SolveOptions options, CancellationToken cancellation)
    {
        var periods = SampleDispatch.ByPeriod(problem, schedule, options.Solver);
        try
        {
            foreach (var batch in samples.Chunk(SamplesAtOnce))
            {
                var met = Arrays.InParallel(periods.Length, options.Threads, t => Array.ConvertAll(batch, sample =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return periods[t].Meet(sample);
                }));
                foreach (var sample in Enumerable.Range(0, batch.Length))
                {
                    yield return Array.ConvertAll(met, period => period[sample]);
                }
            }
        }
        finally
        {
            Array.ForEach(periods, period => period.Dispose());
        }
    }

    /// <summary>A binomial test in each period. The periods share the significance, as any of them can fail.</summary>
    private int[] PeriodsOver(double promised, Func<PeriodRisk, double> chance) => [.. Enumerable.Range(0, Periods.Count).Where(t =>
    {
        var seen = Math.Round(chance(Periods[t]) * SampleCount);
        return 1 - Binomial.CDF(promised, SampleCount, seen - 1) < Significance / Periods.Count;
    })];
}
