using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The distributions within an L1 and an L∞ distance of the nominal one (1).</summary>
internal sealed class NormBall(double[] nominal, double theta1, double thetaInf) : ScenarioSet
{
    /// <summary>Moves probability from the cheapest scenarios to the dearest, as far as the two norms allow.</summary>
    public override double[] Worst(double[] totals)
    {
        int[] order = [.. Enumerable.Range(0, totals.Length).OrderBy(s => totals[s])];
        var worst = nominal.ToArray();
        var budget = theta1 / 2;
        for (var (cheap, dear) = (0, order.Length - 1); cheap < dear && budget > 0 && totals[order[cheap]] < totals[order[dear]];)
        {
            var (from, to) = (order[cheap], order[dear]);
            var (spare, room) = (worst[from] - Math.Max(0, nominal[from] - thetaInf), nominal[to] + thetaInf - worst[to]);
            var moved = Math.Min(budget, Math.Min(spare, room));
            (worst[from], worst[to], budget) = (worst[from] - moved, worst[to] + moved, budget - moved);
            (cheap, dear) = spare <= room ? (cheap + 1, dear) : (cheap, dear - 1);
        }

        return worst;
    }

    /// <summary>The dual of the inner maximum: a level, a price for the L1 budget, and prices for each scenario's rise and fall.</summary>
    public override void Constrain(LinearModel model, int recourse, int[] totals, int[][] penalties)
    {
        if (theta1 == 0 || thetaInf == 0)
        {
            AddDistribution(model, recourse, totals, nominal);
            return;
        }

        var level = model.AddColumn(0, double.PositiveInfinity);
        var budget = theta1 < Math.Min(2, totals.Length * thetaInf) ? model.AddColumn(0, double.PositiveInfinity) : LinearModel.Absent;
        List<Term> bound = [(recourse, 1), (budget, -theta1)];
        foreach (var (total, probability) in totals.Zip(nominal))
        {
            var (rise, fall) = (model.AddColumn(0, double.PositiveInfinity), model.AddColumn(0, double.PositiveInfinity));
            model.AddAtLeast(0, (level, 1), (budget, 1), (rise, 1), (total, -1));
            model.AddAtLeast(0, (level, -1), (budget, 1), (fall, 1), (total, 1));
            bound.AddRange((total, -probability), (rise, -Math.Min(thetaInf, 1)), (fall, -Math.Min(thetaInf, probability)));
        }

        model.AddAtLeast(0, [.. bound]);
    }
}
