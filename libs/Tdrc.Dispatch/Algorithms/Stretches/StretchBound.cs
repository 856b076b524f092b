namespace Tdrc.Dispatch;

/// <summary>What is proven of one stretch, and the tree that raises it.</summary>
internal sealed class StretchBound(Stretch stretch)
{
    private const int CutRounds = 8;

    /// <summary>About what it costs to set a tree up.</summary>
    private const int SetUpIterations = 1000;

    /// <summary>Dropped when it is done, as it takes much memory.</summary>
    private ShortSearch? _tree;

    public Stretch Stretch => stretch;

    /// <summary>No schedule that matters has less excess here.</summary>
    public double LeastExcess { get; private set; }

    public bool IsDone { get; private set; }

    /// <summary>Of the simplex, in this tree and in those of the stretches that it was joined from.</summary>
    public long Iterations { get; private set; } = SetUpIterations;

    /// <summary>By the master's column, a solution with less excess than the best schedule had.</summary>
    public double[]? Better { get; private set; }

    public bool Overlaps(StretchBound other) => stretch.Overlaps(other.Stretch);

    public StretchBound JoinedTo(StretchBound next) => new(stretch with { To = next.Stretch.To })
    {
        LeastExcess = LeastExcess + next.LeastExcess,
        Iterations = Iterations + next.Iterations,
    };

    /// <param name="leastGain">As for a <see cref="ShortSearch"/>.</param>
    /// <returns>The iterations that it took, without those of the root and its earlier cuts.</returns>
    public long Advance(TimeSplit split, long iterations, double leastGain, CancellationToken stop)
    {
        var (before, cutoff) = (_tree?.Iterations ?? 0, split.LpBound + split.BestExcess(stretch) - leastGain);
        var tree = _tree ?? new ShortSearch(split.ModelOf(stretch), CutRounds, cutoff, leastGain, stop);
        tree.Run(iterations, stop);
        LeastExcess = Math.Max(LeastExcess, tree.Bound - split.LpBound);
        (Better, IsDone, _tree) = (tree.Best, tree.IsOver, tree.IsOver ? null : tree);
        Iterations += tree.Iterations - before;
        return tree.Iterations - before;
    }
}
