using Tdrc.Cases;
using Tdrc.Operations.Studies;

namespace Tdrc.Cli.Compare;

/// <summary>One policy over all the days. Figures with no interval are totals.</summary>
/// <param name="AboveHindsight">The cost of a day.</param>
/// <param name="AboveHindsightPercent">Of hindsight's mean cost.</param>
/// <param name="AboveFirstPercent">Of the first policy's mean cost.</param>
internal sealed record Standing(
    string Policy,
    double Cost,
    MeanInterval AboveHindsight,
    MeanInterval? AboveHindsightPercent,
    MeanInterval? AboveFirstPercent,
    double ShedMwh,
    MeanInterval ShedMwhPerDay,
    int DaysWithShedding,
    double CurtailedMwh,
    int Starts,
    int EmergencyStarts,
    MeanInterval EmergencyStartsPerDay,
    double HoursBelowBand,
    double? FrequencyMinHz,
    double LongestOverloadMinutes,
    int PolicyFaults,
    int SolvesOutOfTime);

internal sealed record DayRun(DateTimeOffset Start, string Policy, RunResult Result);

/// <summary>The result of <c>tdrc compare</c>. It depends on the runs alone, not on how they were split or when they ended.</summary>
/// <param name="BestFixed">The cheapest fixed reserve on these days; null if none ran.</param>
/// <param name="Policies">In the order given, and then hindsight.</param>
internal sealed record Comparison(
    string Case, bool Synthetic, int Days, string? BestFixed, IReadOnlyList<Standing> Policies, IReadOnlyList<DayRun> Runs)
{
    /// <summary>Less than this in a day is a solver's rounding.</summary>
    private const double TrifleMwh = 0.01;

    public static Comparison Of(GridCase grid, IReadOnlyList<Piece> pieces, Func<Piece, RunResult> resultOf)
    {
        DayRun[] runs = [.. pieces.Select(piece => new DayRun(piece.Day.Start, piece.Name, resultOf(piece)))];
        var byPolicy = runs.ToLookup(run => run.Policy, run => run.Result);
        double[] Costs(string policy) => [.. byPolicy[policy].Select(result => result.Cost)];
        var (hindsight, first) = (Costs(Piece.Hindsight), Costs(pieces[0].Name));
        var bestFixed = pieces.Where(piece => piece.Policy?.FixedReserveMw is not null).Select(piece => piece.Name).Distinct()
            .MinBy(policy => Costs(policy).Sum());
        Standing[] standings = [.. byPolicy.Select(policy => StandingOf(policy.Key, [.. policy], hindsight, first))];
        return new Comparison(grid.Name, grid.IsSynthetic, hindsight.Length, bestFixed, standings, runs);
    }

    private static Standing StandingOf(string policy, RunResult[] days, double[] hindsight, double[] first)
    {
        double[] costs = [.. days.Select(day => day.Cost)];
        var aboveHindsight = MeanInterval.Paired(costs, hindsight);
        return new Standing(
            policy,
            costs.Sum(),
            aboveHindsight,
            aboveHindsight.AsPercentOf(hindsight.Average()),
            MeanInterval.Paired(costs, first).AsPercentOf(first.Average()),
            days.Sum(day => day.ShedMwh),
            MeanInterval.Of([.. days.Select(day => day.ShedMwh)]),
            days.Count(day => day.ShedMwh > TrifleMwh),
            days.Sum(day => day.CurtailedMwh),
            days.Sum(day => day.Starts),
            days.Sum(day => day.EmergencyStarts),
            MeanInterval.Of([.. days.Select(day => (double)day.EmergencyStarts)]),
            days.Sum(day => day.HoursBelowBand),
            days.Min(day => day.FrequencyMinHz),
            days.Max(day => day.LongestOverloadMinutes),
            days.Sum(day => day.PolicyFaults),
            days.Sum(day => day.SolvesOutOfTime));
    }
}
