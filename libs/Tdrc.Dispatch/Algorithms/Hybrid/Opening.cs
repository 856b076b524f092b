using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The first phase: a bound from the relaxation, and a schedule from rounding it up.</summary>
internal sealed class Opening(Master master, Trials trials, Search search)
{
    /// <returns>Null only if the solve is over.</returns>
    public Relaxation? Run() => master.IsLargeFleet ? ByColumnGeneration() : ByLp();

    private Relaxation? ByLp()
    {
        // The cuts of a large problem can take minutes, so its first schedule waits only for the line limits.
        if (master.IsLarge && search.Best is null && Tighten(double.PositiveInfinity) is { } rough)
        {
            trials.TryRoundedUp(rough.Values);
        }

        if (Tighten(trials.Tolerance) is not { } point)
        {
            return null;
        }

        trials.TryRoundedUp(point.Values);
        return search.IsOver ? null : master.Lagrangian.At(point.Lp);
    }

    /// <summary>It sees neither lines nor scenarios. If the first schedule shows that they matter, the LP follows after all.</summary>
    private Relaxation? ByColumnGeneration()
    {
        var rows = master.Model.Rows.Length;
        var generation = new ColumnGeneration(master.First, master.Lagrangian, search);
        if (generation.Relax() is not { } root)
        {
            return ByLp();
        }

        trials.TryRoundedUp(root.Values);
        if (master.Model.Rows.Length == rows && !search.IsOver)
        {
            trials.TryRoundedUp(generation.Dive(root.Values));
        }

        return master.Model.Rows.Length == rows || search.IsOver ? root : ByLp();
    }

    private Point? Tighten(double tolerance)
    {
        if (search.IsOver)
        {
            return null;
        }

        var (last, point) = master.Tighten(tolerance, search.Stop, (lp, _) =>
        {
            search.Raise(lp.Bound);
            return !search.IsProven;
        });
        search.Raise(last.Status == SolveStatus.Infeasible ? double.PositiveInfinity : last.Bound);
        return point;
    }
}
