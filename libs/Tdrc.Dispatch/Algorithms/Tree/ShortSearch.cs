namespace Tdrc.Dispatch;

/// <summary>Branch and cut on one core, for a small model that gains no rows on the way.</summary>
internal sealed class ShortSearch
{
    private readonly TreeModel _tree;
    private readonly double _leastGain;
    private readonly PseudoCosts _pseudoCosts = new();
    private readonly PriorityQueue<Node, double> _open = new();
    private readonly Diver _diver;
    private Node? _next = new(null, double.NegativeInfinity);
    private double _cutoff;
    private bool _hasFailed;

    /// <param name="leastGain">In $, what a solution must gain on the last to be worth a search.</param>
    public ShortSearch(TreeModel tree, int cutRounds, double cutoff, double leastGain, CancellationToken stop)
    {
        (_tree, _cutoff, _leastGain) = (tree, cutoff, leastGain);
        _diver = new Diver(tree.SolveRoot(cutRounds, cutoff, leastGain / 10, stop), tree.Model, _pseudoCosts);
    }

    /// <summary>By the master's column, the values of the best solution that it has found below the cutoff, if any.</summary>
    public double[]? Best { get; private set; }

    public long Iterations => _diver.Simplex.Iterations;

    /// <summary>No solution costs less.</summary>
    public double Bound => new[] { _cutoff, _next?.Bound ?? _cutoff, _open.Count > 0 ? _open.Peek().Bound : _cutoff }.Min();

    public bool IsOver => _next is null || _hasFailed;

    /// <summary>Goes on for about this many iterations of the simplex.</summary>
    public void Run(long iterations, CancellationToken stop)
    {
        while (!IsOver && iterations > 0 && !stop.IsCancellationRequested)
        {
            var turn = _diver.Dive(_next, _cutoff);
            iterations -= turn.Iterations;
            _hasFailed = turn.HasFailed;
            turn.Gains.ForEach(_pseudoCosts.Add);
            turn.Open.ForEach(other => _open.Enqueue(other, other.Bound));
            if (turn.Leaf is var (leaf, values))
            {
                Best = _tree.Expand(values);
                _cutoff = leaf.Bound - _leastGain;
            }

            _next = turn.Next ?? (_open.Count > 0 && _open.Peek().Bound < _cutoff ? _open.Dequeue() : null);
        }
    }
}
