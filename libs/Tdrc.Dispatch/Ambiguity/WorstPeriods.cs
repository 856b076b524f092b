using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The robust model: each period takes its own worst scenario.</summary>
internal sealed class WorstPeriods : AmbiguitySet
{
    public override double[][] Worst(double[][] penalties)
    {
        var worst = Arrays.Of(penalties[0].Length, t => Enumerable.Range(0, penalties.Length).MaxBy(s => penalties[s][t]));
        return Arrays.Of(penalties.Length, worst.Length, (s, t) => worst[t] == s ? 1.0 : 0);
    }

    public override void Constrain(LinearModel model, int recourse, int[] totals, int[][] penalties)
    {
        var worst = Arrays.Of(penalties[0].Length, _ => model.AddColumn(0, double.PositiveInfinity));
        foreach (var (period, penalty) in penalties.SelectMany(scenario => worst.Zip(scenario)))
        {
            model.AddAtLeast(0, (period, 1), (penalty, -1));
        }

        model.AddAtLeast(0, [(recourse, 1), .. worst.Select(period => new Term(period, -1))]);
    }
}
