namespace Tdrc.Dispatch;

/// <summary>
/// The tuned hybrid, in phases that each run only while a gap remains. Cuts and line limits are generated on LPs all along, where a round
/// takes milliseconds.
/// </summary>
internal sealed class Hps
{
    /// <summary>Of the simplex, in the tree. Nearly every hourly day is proven within them.</summary>
    private const long FirstIterations = 30_000;

    /// <summary>The tree goes on for as long as each doubling of its work leaves less than this share of what the proof lacks.</summary>
    private const double PayingShare = 0.7;

    /// <summary>The hourly problem is only a guide, so it is solved no closer than this.</summary>
    private const double HourlyGap = 2e-4;

    private readonly Master _master;
    private readonly Search _search;
    private readonly Trials _trials;
    private readonly Probing _probing;
    private readonly TreeSearch _tree;
    private readonly BackEndSearch _backEnd;

    private Hps(Master master, Search search, Trials trials, Relaxation root)
    {
        _master = master;
        _search = search;
        _trials = trials;
        _probing = new Probing(master, root, search.Options.Threads);
        _tree = new TreeSearch(master, _probing, trials, search);
        _backEnd = new BackEndSearch(master, root, _probing, trials, search);
    }

    private double Shortfall => _search.Target - _search.LowerBound;

    public static void Run(Master master, Search search)
    {
        if (Begin(master, search) is not { } hps)
        {
            return;
        }

        if (master.IsLarge)
        {
            hps.RunPhases(hps.StartFromHours, hps.SearchNeighbourhood, hps.ImproveInWindows, hps.Prove);
        }
        else
        {
            hps.RunPhases(hps.Branch, hps.ImproveInWindows, hps.BranchWhileItPays, hps.Prove);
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

    private void Branch() => _tree.Run(FirstIterations);

    private void BranchWhileItPays()
    {
        var before = double.PositiveInfinity;
        for (var iterations = FirstIterations; Shortfall < PayingShare * before && !_search.IsOver; iterations *= 2)
        {
            before = Shortfall;
            _tree.Run(iterations);
        }
    }

    /// <summary>Tries the commitment of the same horizon in whole hours.</summary>
    private void StartFromHours()
    {
        var fine = _master.First.Instance;
        if (_master.IsLargeFleet || HourlyStart.Of(fine.Problem) is not { } problem)
        {
            return;
        }

        var (instance, search) = (new Instance(problem), _search.Aside(Math.Max(_search.Gap, HourlyGap)));
        using var second = new SecondStage(instance, search.Options);
        using var master = new Master(instance, second, search.Options.Solver, search.Options.Threads);
        if (Begin(master, search) is { } hourly)
        {
            hourly.RunPhases(hourly.Branch, hourly.ImproveInWindows);
        }

        if (search.Best is { } schedule)
        {
            _trials.Try(HourlyStart.Refine(fine, schedule));
        }
    }

    private void SearchNeighbourhood() => _backEnd.SearchNeighbourhood();

    private void ImproveInWindows() => new Windows(_master, _probing, _trials, _search).Improve();

    private void Prove() => _backEnd.Prove();
}
