namespace Tdrc.Dispatch;

/// <summary>
/// The tuned hybrid, in phases that each run only while a gap remains. Cuts and line limits are generated on LPs all along, where a round
/// takes milliseconds.
/// </summary>
internal sealed class Hps
{
    /// <summary>Of the simplex, in the tree. Nearly every hourly day is proven within them.</summary>
    private const long FirstIterations = 30_000;

    /// <summary>The same in stretches. A joined one shows no gain until its tree has caught up with those of its halves.</summary>
    private const long FirstStretchIterations = 90_000;

    /// <summary>Up to this many periods, one tree is faster than one for each stretch of time.</summary>
    private const int LongPeriods = 48;

    /// <summary>A search goes on for as long as each doubling of its work leaves less than this share of what the proof lacks.</summary>
    private const double PayingShare = 0.95;

    /// <summary>Of the first bound: the optimum as a rule lies no further above it.</summary>
    private const double HopedShare = 3e-3;

    /// <summary>The hourly problem is only a guide, so it is solved no closer than this.</summary>
    private const double HourlyGap = 2e-4;

    private readonly Master _master;
    private readonly Search _search;
    private readonly Trials _trials;
    private readonly Probing _probing;
    private readonly Neighbourhoods _neighbourhoods;
    private readonly BackEndSearch _backEnd;
    private TreeSearch? _tree;

    private Hps(Master master, Search search, Trials trials, Relaxation root)
    {
        _master = master;
        _search = search;
        _trials = trials;
        _probing = new Probing(master, root, search.Options.Threads);
        _neighbourhoods = new Neighbourhoods(master, root, _probing, trials, search);
        _backEnd = new BackEndSearch(master, root, _probing, trials, search);
    }

    private double Shortfall => _search.Target - _search.LowerBound;

    public static void Run(Master master, Search search)
    {
        if (Begin(master, search) is not { } hps)
        {
            return;
        }

        if (master.IsLargeFleet)
        {
            hps.RunPhases(hps.SearchNearRelaxation, hps.ImproveInWindows, hps.Prove);
        }
        else if (master.First.Instance.Periods > LongPeriods)
        {
            hps.RunPhases(hps.StartFromHours, hps.SearchNearRelaxation, hps.ImproveInWindows, hps.BranchInStretches, hps.Prove);
        }
        else
        {
            hps.RunPhases(hps.StartFromHours, hps.SearchNearRelaxation, hps.Branch, hps.BranchWhileItPays, hps.Prove);
        }
    }

    /// <returns>Null if the relaxation and its rounding leave nothing to do.</returns>
    private static Hps? Begin(Master master, Search search)
    {
        var trials = new Trials(master, search);
        if (new Opening(master, trials, search).Run() is not { } root || search.IsOver)
        {
            return null;
        }

        master.Anticipate(root.Values);
        return new Hps(master, search, trials, root);
    }

    private void RunPhases(params Action[] phases)
    {
        foreach (var phase in phases.TakeWhile(_ => !_search.IsOver))
        {
            phase();
        }
    }

    private void SearchNearRelaxation() => _neighbourhoods.SearchNearRelaxation();

    private void Branch() => Branch(FirstIterations);

    /// <summary>The first tree leaves out what only a schedule dearer than hoped would do. A wider one follows if need be.</summary>
    private void Branch(long iterations)
    {
        if (_tree is null || _tree.IsSpent)
        {
            var hope = _search.LowerBound + (Math.Max(HopedShare, 1.2 * _search.Gap) * Math.Abs(_search.LowerBound));
            var cost = Math.Min(_tree is null ? hope : double.PositiveInfinity, TreeSearch.CutoffOf(_search));
            _tree = new TreeSearch(_master, new Region(_probing.Settled(cost), cost), _probing, _trials, _search);
        }

        _tree.Run(iterations);
    }

    private void BranchWhileItPays() => WhileItPays(Branch, FirstIterations);

    private void BranchInStretches()
    {
        // Stretches can improve a schedule, but not find the first.
        if (_search.Best is null)
        {
            Branch();
        }

        if (_master.Tighten(_trials.Tolerance, _search.Stop).Point is { } point)
        {
            var stretches = new StretchSearch(_master, point.Lp, _probing, _neighbourhoods, _trials, _search);
            stretches.Run(FirstStretchIterations);
            WhileItPays(stretches.Run, FirstStretchIterations);
        }
    }

    /// <summary>Gives a search ever longer rounds. Between them, each new best schedule is improved.</summary>
    private void WhileItPays(Action<long> search, long firstIterations)
    {
        var (before, improvedCost) = (double.PositiveInfinity, double.PositiveInfinity);
        for (var iterations = firstIterations; Shortfall < PayingShare * before && !_search.IsOver; iterations *= 2)
        {
            before = Shortfall;
            if (_search.Cost < improvedCost)
            {
                RunPhases(_neighbourhoods.SearchNearBest, ImproveInWindows);
                improvedCost = _search.Cost;
            }

            RunPhases(() => search(iterations));
        }
    }

    /// <summary>Tries the commitment of the same horizon in whole hours.</summary>
    private void StartFromHours()
    {
        var fine = _master.First.Instance;
        if (!_master.IsLarge || HourlyStart.Of(fine.Problem) is not { } problem)
        {
            return;
        }

        var (instance, search) = (new Instance(problem), _search.Aside(Math.Max(_search.Gap, HourlyGap)));
        using var second = new SecondStage(instance, search.Options);
        using var master = new Master(instance, second, search.Options.Solver, search.Options.Threads);
        if (Begin(master, search) is { } hourly)
        {
            hourly.RunPhases(hourly.SearchNearRelaxation, hourly.Branch, hourly.ImproveInWindows);
        }

        if (search.Best is { } schedule)
        {
            _trials.Try(HourlyStart.Refine(fine, schedule));
        }
    }

    private void ImproveInWindows() => new Windows(_master, _probing, _trials, _search).Improve();

    private void Prove() => _backEnd.Prove();
}
