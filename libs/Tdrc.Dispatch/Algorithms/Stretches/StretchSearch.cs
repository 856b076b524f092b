using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Bounds a long horizon stretch by stretch. One tree would try each choice of the morning with each of the evening, but the work of
/// separate trees only adds up. It begins with short stretches, and joins neighbours whose trees are done.
/// </summary>
internal sealed class StretchSearch
{
    private const int FirstStretches = 24;

    /// <summary>After the first turn. It is the same on any number of cores, and so is the result.</summary>
    private const int TreesAtOnce = 2;

    private const int IterationsPerTurn = 3000;

    /// <summary>The share of the gap that a stretch may leave unproven.</summary>
    private const double SlackShare = 0.01;

    /// <summary>A stretch's solution is worth a search around it if it saves this share of what lies between cost and bound.</summary>
    private const double WorthShare = 0.25;

    /// <summary>A join at an end where a stretch keeps to the best schedule is expected to leave this share unproven.</summary>
    private const double StayingShare = 0.9;

    private readonly Master _master;
    private readonly Solution _lp;
    private readonly Probing _probing;
    private readonly Neighbourhoods _neighbourhoods;
    private readonly Trials _trials;
    private readonly Search _search;
    private List<StretchBound> _bounds;
    private (double Cost, double[] Values)? _best;
    private bool _hasBegun;

    /// <param name="lp">The master's optimum.</param>
    public StretchSearch(Master master, Solution lp, Probing probing, Neighbourhoods neighbourhoods, Trials trials, Search search)
    {
        (_master, _lp, _probing, _neighbourhoods, _trials, _search) = (master, lp, probing, neighbourhoods, trials, search);
        var periods = master.First.Instance.Periods;
        _bounds = [.. Enumerable.Range(0, periods).Chunk((periods + FirstStretches - 1) / FirstStretches)
            .Select(chunk => new StretchBound(new Stretch(chunk[0], chunk[^1] + 1)))];
    }

    /// <summary>Goes on until the solve is over, the last two stretches are done, or about this many iterations are spent.</summary>
    public void Run(long iterations)
    {
        while (iterations > 0 && !_search.IsOver && Split() is { } split && Choose(split) is { Count: > 0 } chosen)
        {
            _hasBegun = true;
            var leastGain = SlackShare * _search.Gap * Math.Max(1, Math.Abs(_search.Cost));
            iterations -= Arrays.InParallel(
                chosen.Count, _search.Options.Threads, index => chosen[index].Advance(split, IterationsPerTurn, leastGain, _search.Stop))
                .Sum();
            _bounds = [.. _bounds.Where(bound => !chosen.Exists(bound.Overlaps)).Concat(chosen).OrderBy(bound => bound.Stretch.From)];
            _search.Raise(split.LpBound + _bounds.Sum(bound => bound.LeastExcess));
            chosen.ForEach(bound => TryBetter(bound, split));
        }
    }

    /// <summary>Of the master with the rows that it has now. Null without a best schedule.</summary>
    private TimeSplit? Split()
    {
        if (_best?.Cost != _search.Cost && _search.Best is { } schedule)
        {
            _best = _master.Dispatch(schedule, _trials.Tolerance, _search.Stop) is { } point ? (_search.Cost, point.Values) : null;
        }

        return _best is { } best ? new TimeSplit(_master, _probing.Settled(best.Cost), _lp, best.Values) : null;
    }

    /// <summary>The stretches to work on next: at first all, and then those that may gain most for their work.</summary>
    private List<StretchBound> Choose(TimeSplit split)
    {
        if (!_hasBegun)
        {
            return _bounds;
        }

        double Unproven(StretchBound bound) => split.BestExcess(bound.Stretch) - bound.LeastExcess;
        double Staying(StretchBound bound, int t) => DepartsFromBest(bound, t) ? 0 : StayingShare * Unproven(bound);

        var going = _bounds.Where(bound => !bound.IsDone).Select(bound => (Bound: bound, Hope: Unproven(bound)));
        var joins = from pair in _bounds.Zip(_bounds.Skip(1))
                    where pair.First.IsDone && pair.Second.IsDone && _bounds.Count > 2
                    let joined = pair.First.JoinedTo(pair.Second)
                    let seam = pair.First.Stretch.To
                    select (Bound: joined, Hope: Unproven(joined) - Staying(pair.First, seam - 1) - Staying(pair.Second, seam));
        List<StretchBound> chosen = [];
        foreach (var (bound, _) in going.Concat(joins).OrderByDescending(each => each.Hope / each.Bound.Iterations))
        {
            if (chosen.Count < TreesAtOnce && !chosen.Exists(bound.Overlaps))
            {
                chosen.Add(bound);
            }
        }

        return chosen;
    }

    private bool DepartsFromBest(StretchBound bound, int t) => bound.Better is { } values
        && _master.First.Units.Zip(_search.Best!.Units).Any(unit => (values[unit.First.On[t]] > 0.5) != unit.Second.On[t]);

    /// <summary>Puts a stretch's optimum into the best schedule. The two may not fit where they meet.</summary>
    private void TryBetter(StretchBound bound, TimeSplit split)
    {
        if (bound is not { IsDone: true, Better: { } values } || _search.IsOver)
        {
            return;
        }

        var (before, saving) = (_search.Cost, split.BestExcess(bound.Stretch) - bound.LeastExcess);
        bool[][] on = [.. _master.First.Units.Zip(_search.Best!.Units, (unit, best) =>
            Arrays.Of(unit.Periods, t => bound.Stretch.Holds(t) ? values[unit.On[t]] > 0.5 : best.On[t]))];
        _trials.Try([.. on.SelectMany(unit => unit)]);
        if (_search.Cost == before && saving > WorthShare * (before - _search.LowerBound))
        {
            _neighbourhoods.SearchAround(bound.Stretch, on);
        }
    }
}
