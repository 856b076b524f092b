using System.Numerics;

namespace Tdrc.Wind;

/// <summary>A regression tree. Node 0 is the root; a child follows its parent, and a negative child c is the leaf ~c.</summary>
internal sealed record Tree(int[] Features, float[] Thresholds, int[] Left, int[] Right, float[] Leaves);

/// <summary>A sum of trees, held as plain arrays so that it is stored in our own format and shared between threads.</summary>
internal sealed record BoostedTrees(Tree[] Trees)
{
    public const int MaxLeaves = 16;

    /// <summary>
    /// Predicts rows of <see cref="Situation.TreeFeatures"/> values. A vector of rows goes through every node at once, from
    /// the leaves up, which for small trees is several times faster than a walk that the processor cannot predict.
    /// </summary>
    public void Predict(ReadOnlySpan<float> rows, Span<float> results)
    {
        var lanes = Vector<float>.Count;
        Span<float> columns = stackalloc float[Situation.TreeFeatures * lanes];
        Span<Vector<float>> values = stackalloc Vector<float>[MaxLeaves];
        for (var first = 0; first < results.Length; first += lanes)
        {
            var count = Math.Min(lanes, results.Length - first);
            for (var lane = 0; lane < count; lane++)
            {
                for (var feature = 0; feature < Situation.TreeFeatures; feature++)
                {
                    columns[(feature * lanes) + lane] = rows[((first + lane) * Situation.TreeFeatures) + feature];
                }
            }

            var sum = Vector<float>.Zero;
            foreach (var (features, thresholds, left, right, leaves) in Trees)
            {
                for (var node = features.Length - 1; node >= 0; node--)
                {
                    values[node] = Vector.ConditionalSelect(
                        Vector.LessThanOrEqual(new Vector<float>(columns[(features[node] * lanes)..]), new Vector<float>(thresholds[node])),
                        left[node] < 0 ? new Vector<float>(leaves[~left[node]]) : values[left[node]],
                        right[node] < 0 ? new Vector<float>(leaves[~right[node]]) : values[right[node]]);
                }

                sum += values[0];
            }

            for (var lane = 0; lane < count; lane++)
            {
                results[first + lane] = sum[lane];
            }
        }
    }
}
