using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The commitments that keep some decisions.</summary>
/// <param name="BoundOutside">No other commitment costs less. Null if nothing is known of them, so that the search proves nothing.</param>
internal sealed record Region(List<Decision> Held, double? BoundOutside);

/// <summary>
/// Branch and cut on a region of the master. Each dive starts from the node with the lowest bound, and each whole commitment goes to the
/// trials, whose cuts the search takes over as it goes. The divers take their turns in step, so the result is the same on any number of
/// cores.
/// </summary>
internal sealed class TreeSearch
{
    private const int DiverCount = 2;
    private const int CutRounds = 8;

    /// <summary>The share of the gap that the bounds may lose to the costs which break ties.</summary>
    private const double SlackShare = 0.01;

    /// <summary>A dive goes on for a schedule that gains only this share of the gap, since each one shortens the proof.</summary>
    private const double LeastGainShare = 0.2;

    private readonly double? _boundOutside;
    private readonly Probing _probing;
    private readonly Trials _trials;
    private readonly Search _search;
    private readonly TreeModel _model;
    private readonly PriorityQueue<Node, double> _open = new();
    private readonly PseudoCosts _pseudoCosts = new();

    /// <summary>By diver, the node at which it goes on.</summary>
    private readonly Node?[] _dives = new Node?[DiverCount];
    private Diver[] _divers;
    private double? _probedAt;

    /// <summary>An LP has failed, or only rounding keeps a schedule from its bound.</summary>
    private bool _isStuck;

    public TreeSearch(Master master, Region region, Probing probing, Trials trials, Search search)
    {
        (_boundOutside, _probing, _trials, _search) = (region.BoundOutside, probing, trials, search);
        _model = new TreeModel(master, master.With(region.Held));
        var root = _model.SolveRoot(CutRounds, Cutoff, Slack, search.Stop);
        _divers = DiversFrom(Arrays.Of(DiverCount, _ => root));
        _dives[0] = new Node(null, search.LowerBound);
    }

    /// <summary>The region has no schedule left that would matter, or the bound can rise no further within it.</summary>
    public bool IsSpent => LowestBound >= Math.Min(_search.Target, _boundOutside ?? double.PositiveInfinity);

    private double Cutoff => CutoffOf(_search);

    private double Slack => SlackShare * _search.Gap * Math.Max(1, Math.Abs(_search.LowerBound));

    private double LowestBound => _dives.Append(_open.Count > 0 ? _open.Peek() : null).Min(node => node?.Bound ?? double.PositiveInfinity);

    /// <summary>A schedule that costs this much is not worth finding.</summary>
    public static double CutoffOf(Search search) =>
        search.Best is null ? search.Cost : double.Lerp(search.Cost, search.Target, LeastGainShare);

    /// <summary>Goes on until the solve is over, or has spent about this many more simplex iterations.</summary>
    public void Run(long iterations)
    {
        while (iterations > 0 && !_isStuck && !IsSpent && !_search.IsOver)
        {
            PrepareDivers();
            foreach (var (diver, turn) in TakeTurns().Index())
            {
                iterations -= 1 + turn.Iterations;
                _dives[diver] = turn.Next;
                Learn(turn);
            }

            // What was dropped lies above the cutoff, and so above the target.
            _search.Raise(Math.Min(_boundOutside ?? double.NegativeInfinity, Math.Min(LowestBound, Cutoff)));
        }
    }

    private Diver[] DiversFrom(DualSimplex[] starts)
    {
        var lp = new ScaledLp(_model.Model);
        return Array.ConvertAll(starts, start => new Diver(new DualSimplex(lp, Slack, start), _model.Model, _pseudoCosts));
    }

    /// <summary>Brings the divers up to date with the master's rows and with the best schedule.</summary>
    private void PrepareDivers()
    {
        if (_model.IsBehind)
        {
            _model.CatchUp();
            _divers = DiversFrom(Array.ConvertAll(_divers, diver => diver.Simplex));
            _probedAt = null;
        }

        if (_probedAt != Cutoff)
        {
            _probedAt = Cutoff;
            var settled = _model.Shrink(_probing.Settled(Cutoff));
            Array.ForEach(_divers, diver => diver.Settle(settled));
        }
    }

    private Turn[] TakeTurns()
    {
        for (var diver = 0; diver < DiverCount; diver++)
        {
            if (_dives[diver] is null && _open.Count > 0 && _open.Peek().Bound < _search.Target)
            {
                _dives[diver] = _open.Dequeue();
            }
        }

        var cutoff = Cutoff;
        return Arrays.InParallel(DiverCount, _search.Options.Threads, diver => _divers[diver].Dive(_dives[diver], cutoff));
    }

    private void Learn(Turn turn)
    {
        _isStuck |= turn.HasFailed;
        turn.Gains.ForEach(_pseudoCosts.Add);
        turn.Open.ForEach(node => _open.Enqueue(node, node.Bound));
        if (turn.Leaf is var (leaf, values) && leaf.Bound < Cutoff)
        {
            _trials.Try(_model.Expand(values));

            // The trial's cuts raise the leaf's bound, and other commitments in it may then be better.
            _open.Enqueue(leaf, leaf.Bound);
            _isStuck |= leaf.Bound < _search.Target && !_model.IsBehind;
        }
    }
}
