using System.Buffers;

namespace Tdrc.Wind;

/// <summary>Trees for windows <paramref name="First"/> up to <paramref name="End"/>.</summary>
/// <param name="Scales">By window from the first, the size of the linear forecast's error: the unit of the trees' output.</param>
internal sealed record TreeStage(int First, int End, double[] Scales, BoostedTrees Trees);

/// <summary>
/// One complete forecaster, fitted without one fold of the history. Linear stages give the trend, which trees can only
/// build in steps; boosted trees add what is not linear.
/// </summary>
/// <param name="Shared">By window, the weights that all farms share.</param>
/// <param name="ByFarm">By farm and window, the weights on <see cref="Situation.Fleet"/>; near zero for a farm with little history.</param>
internal sealed record Member(double[][] Shared, double[][][] ByFarm, TreeStage[] Stages)
{
    /// <summary>The linear stages' change from persistence. Fills <paramref name="linear"/> with the features.</summary>
    public double LinearChange(Situation situation, LeadGrid leads, int farm, int window, Span<double> linear)
    {
        situation.Linear(farm, leads.Windows[window], linear);
        return Vectors.Dot(linear, Shared[window]) + Vectors.Dot(situation.Fleet, ByFarm[farm][window]);
    }

    /// <summary>Adds its change from persistence, times <paramref name="weight"/>, by farm and then window.</summary>
    public void AddChanges(Situation situation, LeadGrid leads, double weight, Span<float> shares)
    {
        Span<double> linear = stackalloc double[Situation.LinearFeatures];
        foreach (var stage in Stages)
        {
            var windows = stage.End - stage.First;
            var count = ByFarm.Length * windows;
            var buffer = ArrayPool<float>.Shared.Rent(count * (Situation.TreeFeatures + 1));
            var corrections = buffer.AsSpan(count * Situation.TreeFeatures, count);
            for (var row = 0; row < count; row++)
            {
                var (farm, window) = (row / windows, stage.First + (row % windows));
                var change = LinearChange(situation, leads, farm, window, linear);
                situation.Tree(farm, leads.Windows[window], linear, change, buffer.AsSpan(row * Situation.TreeFeatures));
                shares[(farm * leads.Windows.Length) + window] += (float)(weight * change);
            }

            stage.Trees.Predict(buffer, corrections);
            for (var row = 0; row < count; row++)
            {
                var (farm, offset) = Math.DivRem(row, windows);
                shares[(farm * leads.Windows.Length) + stage.First + offset] += (float)(weight * stage.Scales[offset] * corrections[row]);
            }

            ArrayPool<float>.Shared.Return(buffer);
        }
    }
}
