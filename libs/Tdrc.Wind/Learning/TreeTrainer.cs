using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace Tdrc.Wind;

internal sealed class TreeExample
{
    [VectorType(Situation.TreeFeatures)]
    public float[] Features { get; set; } = new float[Situation.TreeFeatures];

    public float Label { get; set; }
}

/// <summary>Gradient boosting by ML.NET's FastTree.</summary>
internal static class TreeTrainer
{
    public static BoostedTrees Train(IReadOnlyList<TreeExample> examples, int trees, int examplesPerLeaf)
    {
        // FastTree refuses data that it cannot split.
        if (examples.Count < 4 * examplesPerLeaf || examples.All(example => Math.Abs(example.Label - examples[0].Label) < 1e-6))
        {
            return new BoostedTrees([]);
        }

        var ensemble = Fit(examples, trees, examplesPerLeaf).Model.TrainedTreeEnsemble;
        return new BoostedTrees([.. ensemble.Trees.Zip(ensemble.TreeWeights).Where(pair => pair.First.NumberOfNodes > 0).Select(Copy)]);
    }

    public static RegressionPredictionTransformer<FastTreeRegressionModelParameters> Fit(
        IReadOnlyList<TreeExample> examples, int trees, int examplesPerLeaf)
    {
        var context = new MLContext(seed: 1);
        var trainer = context.Regression.Trainers.FastTree(new FastTreeRegressionTrainer.Options
        {
            NumberOfTrees = trees,
            NumberOfLeaves = BoostedTrees.MaxLeaves,
            MinimumExampleCountPerLeaf = examplesPerLeaf,
            LearningRate = 0.2,
            MaximumBinCountPerFeature = 31,
            DiskTranspose = false,
            FeatureFlocks = false,
            // The folds train side by side, and one thread each keeps the result the same on any number of cores.
            NumberOfThreads = 1,
        });
        return trainer.Fit(context.Data.LoadFromEnumerable(examples));
    }

    private static Tree Copy((RegressionTree Tree, double Weight) fitted) => new(
        [.. fitted.Tree.NumericalSplitFeatureIndexes],
        [.. fitted.Tree.NumericalSplitThresholds],
        [.. fitted.Tree.LeftChild],
        [.. fitted.Tree.RightChild],
        [.. fitted.Tree.LeafValues.Select(value => (float)(value * fitted.Weight))]);
}
