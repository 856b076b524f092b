namespace Tdrc.Dispatch;

/// <summary>A brief branch and bound on one core, for a better solution of a small model. It proves nothing.</summary>
internal static class ShortSearch
{
    /// <param name="leastGain">In $, what a solution must gain on the last to be worth a search.</param>
    /// <returns>By the master's column, the values of the best solution that it found below the cutoff, if any.</returns>
    public static double[]? Best(TreeModel tree, double cutoff, double leastGain, long iterations, CancellationToken stop)
    {
        var pseudoCosts = new PseudoCosts();
        var diver = new Diver(tree.SolveRoot(cutRounds: 0, cutoff, leastGain / 10, stop), tree.Model, pseudoCosts);
        var open = new PriorityQueue<Node, double>();
        double[]? best = null;
        Node? node = new(null, double.NegativeInfinity);
        while (node is not null && iterations > 0 && !stop.IsCancellationRequested)
        {
            var turn = diver.Dive(node, cutoff);
            iterations -= turn.HasFailed ? iterations : turn.Iterations;
            turn.Gains.ForEach(pseudoCosts.Add);
            turn.Open.ForEach(other => open.Enqueue(other, other.Bound));
            if (turn.Leaf is var (leaf, values))
            {
                best = tree.Expand(values);
                cutoff = leaf.Bound - leastGain;
            }

            node = turn.Next ?? (open.Count > 0 && open.Peek().Bound < cutoff ? open.Dequeue() : null);
        }

        return best;
    }
}
