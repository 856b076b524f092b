using Tdrc.Cases;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Scada.Analysis;

/// <param name="Loading">As a share of the rating; null where there is none.</param>
internal sealed record StudiedBranch(string Element, double Mva, double MvaBefore, double? Loading, double? LoadingBefore);

/// <summary>What a change would do to the live grid, against its normal limits.</summary>
/// <param name="Time">Of the state that was studied.</param>
/// <param name="Summary">In a sentence or two.</param>
/// <param name="IsSafe">The change breaks no limit, makes none worse, and cuts no load off.</param>
/// <param name="Violations">The worst first, with those that hold already.</param>
/// <param name="Branches">Those whose flows change most.</param>
internal sealed record Study(
    DateTime Time, bool FromEstimate, string Summary, bool IsSafe, double LostLoadMw, double? LowestVoltagePu, double? HighestVoltagePu,
    IReadOnlyList<ViolationView> Violations, IReadOnlyList<StudiedBranch> Branches)
{
    private const int ListedBranches = 10;

    public static Study Of(Network network, FlowResult before, StudyOutcome after, DateTime time, bool fromEstimate)
    {
        var flow = after.Flow;
        Stress[] caused = [.. after.Stresses.Where(stress => stress is { IsViolation: true, IsCaused: true })];
        double? LoadingIn(FlowResult state, int branch) =>
            double.IsFinite(network.Branches[branch].RatingMw) ? state.Loading[branch] : null;
        StudiedBranch BranchOf(int index) => new(
            ViolationView.BranchElement(index), flow.Mva(index), before.Mva(index), LoadingIn(flow, index), LoadingIn(before, index));
        var moved =
            Enumerable.Range(0, network.Branches.Count).OrderByDescending(branch => Math.Abs(flow.Mva(branch) - before.Mva(branch)));
        return new Study(
            time,
            fromEstimate,
            Summarise(network, after, caused),
            IsSafe: caused.Length == 0 && after.LostLoadMw == 0,
            after.LostLoadMw,
            flow.Converged ? flow.VoltagePu.Where(pu => pu > 0).Min() : null,
            flow.Converged ? flow.VoltagePu.Max() : null,
            [.. after.Stresses.Where(stress => stress.IsViolation).Select(stress => ViolationView.Of(network, stress))],
            [.. moved.Take(ListedBranches).Select(BranchOf)]);
    }

    private static string Summarise(Network network, StudyOutcome after, Stress[] caused)
    {
        static string Sentence(string clause) => $"{char.ToUpperInvariant(clause[0])}{clause[1..]}.";
        List<string> sentences = after.LostLoadMw > 0 ? [Invariant($"{after.LostLoadMw:0.#} MW of load would lose its supply.")] : [];
        if (caused is [var worst, .. var others])
        {
            var more = others.Length switch
            {
                0 => "",
                1 => ", and one more limit would be broken",
                var count => Invariant($", and {count} more limits would be broken"),
            };
            sentences.Add(Sentence(worst.Describe(network) + more));
        }
        else
        {
            sentences.Add(
                after.Stresses.Any(stress => stress.IsViolation) ? "No further limit would be broken." : "No limit would be broken.");
            if (after.Flow.Loading.Index().OrderByDescending(branch => branch.Item).FirstOrDefault() is (var heaviest, > 0 and var loading))
            {
                sentences.Add(
                    Invariant($"The most loaded would be {network.NameOfBranch(heaviest)}, at {100 * loading:F0}% of its rating."));
            }
        }

        return string.Join(' ', sentences);
    }
}
