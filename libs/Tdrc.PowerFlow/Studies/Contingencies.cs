namespace Tdrc.PowerFlow;

/// <param name="Loading">As a share of the emergency rating.</param>
public readonly record struct BranchOverload(int Branch, double Mva, double Loading);

/// <param name="Splits">The loss cuts buses off; flows after it are not estimated.</param>
/// <param name="Overloads">The worst first.</param>
public sealed record Contingency(int LostBranch, bool Splits, IReadOnlyList<BranchOverload> Overloads);

/// <summary>N-1 screening: outage factors move the MW of a solved flow, and its Mvar stay as they are.</summary>
public static class Contingencies
{
    /// <summary>The losses of one branch that pass an emergency rating, the worst first, and then those that split the grid.</summary>
    /// <param name="model">Of the topology on which <paramref name="flow"/> was solved.</param>
    public static IReadOnlyList<Contingency> Screen(DcModel model, FlowResult flow)
    {
        var branches = model.Network.Branches;
        return [.. Enumerable.Range(0, branches.Count)
            .Where(model.Islands.IsLive)
            .Select(lost => model.Islands.Splits(lost) ? new Contingency(lost, true, []) : new Contingency(lost, false, Overloads(lost)))
            .Where(contingency => contingency.Splits || contingency.Overloads.Count > 0)
            .OrderByDescending(contingency => contingency.Splits ? 0 : contingency.Overloads[0].Loading)];

        List<BranchOverload> Overloads(int lost)
        {
            var factors = model.OutageFactors(lost);
            var lostMw = (flow.FromMw[lost] - flow.ToMw[lost]) / 2;
            var overloads = new List<BranchOverload>();
            for (var index = 0; index < factors.Length; index++)
            {
                var addedMw = factors[index] * lostMw;
                var mva = FlowResult.HeavierEndMva(
                    flow.FromMw[index] + addedMw, flow.FromMvar[index], flow.ToMw[index] - addedMw, flow.ToMvar[index]);
                if (index != lost && mva > branches[index].EmergencyRatingMw)
                {
                    overloads.Add(new BranchOverload(index, mva, mva / branches[index].EmergencyRatingMw));
                }
            }

            return [.. overloads.OrderByDescending(overload => overload.Loading)];
        }
    }
}
