using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Dispatch;

/// <summary>
/// DC flows that rest on Kirchhoff's laws alone. Angles come from a solver, but flows are worked out here from the branch data, and
/// count only if they balance every bus.
/// </summary>
internal sealed class FlowAudit(Network network, Findings findings)
{
    private readonly DcModel _angles = new(network);
    private readonly (int From, int To)[] _ends =
        [.. network.Branches.Select(branch => (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus)))];

    public Islands Islands => _angles.Islands;

    public double[] FlowsMw(double[] injectionMw, string where)
    {
        var angles = _angles.AnglesRad(injectionMw);
        var (flowMw, leftMw) = (new double[_ends.Length], injectionMw.ToArray());
        for (var index = 0; index < flowMw.Length; index++)
        {
            var (branch, (from, to)) = (network.Branches[index], _ends[index]);
            if (Islands.IsLive(index))
            {
                flowMw[index] =
                    network.BaseMva * (angles[from] - angles[to] - (branch.ShiftDeg * Math.PI / 180)) / (branch.ReactancePu * branch.Tap);
                leftMw[from] -= flowMw[index];
                leftMw[to] += flowMw[index];
            }
        }

        foreach (var (bus, mw) in leftMw.Index().Where(bus => !(Math.Abs(bus.Item) <= Findings.ToleranceMw)))
        {
            findings.AtMost(Math.Abs(mw), 0, where, $"the balance at bus {network.Buses[bus].Id}");
        }

        return flowMw;
    }

    /// <summary>
    /// By period, then branch, the largest flow after the loss of any one branch, each found by solving the grid without it.
    /// </summary>
    public double[][] WorstAfterLossMw(double[][] injectionMw)
    {
        double[][] worstMw = [.. injectionMw.Select(_ => new double[_ends.Length])];
        foreach (var lost in Enumerable.Range(0, _ends.Length).Where(branch => Islands.IsLive(branch) && !Islands.Splits(branch)))
        {
            var without = new FlowAudit(
                network.WithBranches(
                    [.. network.Branches.Select((branch, index) => index == lost ? branch with { InService = false } : branch)]),
                new Findings());
            foreach (var (worst, injections) in worstMw.Zip(injectionMw))
            {
                foreach (var (branch, mw) in without.FlowsMw(injections, "").Index())
                {
                    worst[branch] = Math.Max(worst[branch], Math.Abs(mw));
                }
            }
        }

        return worstMw;
    }
}
