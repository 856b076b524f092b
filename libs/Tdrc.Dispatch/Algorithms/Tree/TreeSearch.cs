using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Branch and bound on the master. Each dive starts from the node with the lowest bound, and each whole commitment goes to the trials,
/// whose cuts the search takes over as it goes. The divers take their turns in step, so the result is the same on any number of cores.
/// </summary>
internal sealed class TreeSearch(Master master, Probing probing, Trials trials, Search search)
{
    private const int DiverCount = 2;

    /// <summary>The share of the gap that the bounds may lose to the costs which break ties.</summary>
    private const double SlackShare = 0.01;

    /// <summary>A dive goes on for a schedule that gains only this share of the gap, since each one shortens the proof.</summary>
    private const double LeastGainShare = 0.2;

    private readonly PriorityQueue<Node, double> _open = new([(new Node(null, search.LowerBound), search.LowerBound)]);
    private readonly PseudoCosts _pseudoCosts = new();

    /// <summary>By diver, the node at which it goes on.</summary>
    private readonly Node?[] _dives = new Node?[DiverCount];
    private Diver[] _divers = [];
    private double? _probedAt;

    /// <summary>An LP has failed, or only rounding keeps a schedule from its bound.</summary>
    private bool _isStuck;

    private bool IsBehind => _divers.Length == 0 || _divers[0].Simplex.Lp.RowCount < master.Model.Rows.Length;

    private double Cutoff => search.Best is null ? search.Cost : double.Lerp(search.Cost, search.Target, LeastGainShare);

    private double LowestBound => _dives.Append(_open.Count > 0 ? _open.Peek() : null).Min(node => node?.Bound ?? double.PositiveInfinity);

    /// <summary>Goes on until the solve is over, or has spent about this many more simplex iterations.</summary>
    public void Run(long iterations)
    {
        while (iterations > 0 && !_isStuck && !search.IsOver)
        {
            PrepareDivers();
            foreach (var (diver, turn) in TakeTurns().Index())
            {
                iterations -= 1 + turn.Iterations;
                _dives[diver] = turn.Next;
                Learn(turn);
            }

            // What was dropped lies above the cutoff, and so above the target.
            search.Raise(Math.Min(LowestBound, Cutoff));
        }
    }

    /// <summary>Brings the divers up to date with the master's rows and with the best schedule.</summary>
    private void PrepareDivers()
    {
        if (IsBehind)
        {
            var lp = new ScaledLp(master.Model);
            var slack = SlackShare * search.Gap * Math.Max(1, Math.Abs(search.LowerBound));
            var binaries = Diver.BinariesOf(master.Model);
            var starts = Arrays.Of(DiverCount, diver => _divers.Length > 0 ? _divers[diver].Simplex : master.Simplex.Last);
            _divers = Array.ConvertAll(starts, start => new Diver(new DualSimplex(lp, slack, start), binaries, _pseudoCosts));
            _probedAt = null;
        }

        if (_probedAt != Cutoff)
        {
            _probedAt = Cutoff;
            var settled = probing.Settled(Cutoff);
            Array.ForEach(_divers, diver => diver.Settle(settled));
        }
    }

    private Turn[] TakeTurns()
    {
        for (var diver = 0; diver < DiverCount; diver++)
        {
            if (_dives[diver] is null && _open.Count > 0 && _open.Peek().Bound < search.Target)
            {
                _dives[diver] = _open.Dequeue();
            }
        }

        var cutoff = Cutoff;
        return Arrays.InParallel(DiverCount, search.Options.Threads, diver => _divers[diver].Dive(_dives[diver], cutoff));
    }

    private void Learn(Turn turn)
    {
        _isStuck |= turn.HasFailed;
        turn.Gains.ForEach(_pseudoCosts.Add);
        turn.Open.ForEach(node => _open.Enqueue(node, node.Bound));
        if (turn.Leaf is var (leaf, values) && leaf.Bound < Cutoff)
        {
            trials.Try(values);

            // The trial's cuts raise the leaf's bound, and other commitments in it may then be better.
            _open.Enqueue(leaf, leaf.Bound);
            _isStuck |= leaf.Bound < search.Target && !IsBehind;
        }
    }
}
