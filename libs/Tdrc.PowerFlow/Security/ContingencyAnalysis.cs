using Tdrc.Cases;

namespace Tdrc.PowerFlow;

internal enum OutageKind
{
    Branch,
    Unit,
}

/// <param name="Index">The branch or the unit, from 0.</param>
internal readonly record struct Outage(OutageKind Kind, int Index)
{
    public string Describe(GridCase grid) =>
        Kind == OutageKind.Branch ? grid.Network.NameOfBranch(Index) : $"unit {grid.Units[Index].Id}";
}

/// <summary>What the loss of one element would do.</summary>
internal sealed record OutageResult(Outage Outage)
{
    /// <summary>False if DC screening found that it comes close to no limit.</summary>
    public bool IsSolvedInAc { get; init; }

    /// <summary>The limits that it would break or bring near, the worst first, without those that are as bad already.</summary>
    public IReadOnlyList<Stress> Stresses { get; init; } = [];

    /// <summary>The one nearest to its limit; null where none has one.</summary>
    public int? HeaviestBranch { get; init; }

    /// <summary>Of that branch, as a share of its limit.</summary>
    public double Loading { get; init; }

    /// <summary>Of the live buses; null without an AC solution.</summary>
    public (double LowestPu, double HighestPu)? Voltages { get; init; }

    public double LostLoadMw { get; init; }

    public IEnumerable<Stress> Violations => Stresses.Where(stress => stress.IsViolation);

    /// <summary>That of its worst violation; 0 if it has none.</summary>
    public double Severity => Stresses is [var worst, ..] ? Math.Max(0, worst.Severity) : 0;
}

/// <summary>The loss of each live branch and each running unit in turn: DC screening, and then AC for those that come close.</summary>
internal static class ContingencyAnalysis
{
    /// <param name="screens">False solves every one in AC.</param>
    /// <returns>The worst first. Empty if the point itself has no AC solution.</returns>
    public static IReadOnlyList<OutageResult> Run(
        GridCase grid, CaseFlow solver, OperatingPoint point, StudyLimits limits, FlowResult? start = null, bool screens = true,
        CancellationToken cancellation = default)
    {
        var study = new GridStudy(grid, solver, point, limits, start);
        if (!study.Flow.Converged)
        {
            return [];
        }

        var screen = new DcScreen(study, solver.PlantMvar(point.UnitOn, point.Inverters, study.Flow).Units);
        List<OutageResult> results = [];
        foreach (var outage in OutagesOf(study))
        {
            cancellation.ThrowIfCancellationRequested();
            var screening = outage.Kind == OutageKind.Branch ? screen.OfBranch(outage.Index) : screen.OfUnit(outage.Index);
            results.Add(screening.ComesClose || !screens
                ? SolveInAc(study, outage)
                : new OutageResult(outage) { HeaviestBranch = screening.Branch, Loading = screening.Loading });
        }

        return [.. results.OrderByDescending(result => (result.Severity, result.LostLoadMw, result.Loading))];
    }

    private static IEnumerable<Outage> OutagesOf(GridStudy study)
    {
        var network = study.Grid.Network;
        bool IsLive(int bus) => study.Flow.VoltagePu[bus] > 0;
        var branches = Enumerable.Range(0, network.Branches.Count)
            .Where(branch => study.Dc.Islands.IsLive(branch) && IsLive(network.IndexOf(network.Branches[branch].FromBus)));
        var units = Enumerable.Range(0, study.Grid.Units.Count).Where(unit => study.Point.UnitOn[unit] && IsLive(study.BusOf(unit)));
        return
        [
            .. branches.Select(index => new Outage(OutageKind.Branch, index)), .. units.Select(index => new Outage(OutageKind.Unit, index)),
        ];
    }

    private static OutageResult SolveInAc(GridStudy study, Outage outage)
    {
        var (flow, stresses, lostLoadMw) = outage.Kind == OutageKind.Branch
            ? study.Without(outage.Index)
            : study.After(new GridChange { UnitMw = new Dictionary<int, double> { [outage.Index] = 0 } });
        var branches = study.Grid.Network.Branches;
        var heaviest = (Branch: (int?)null, Loading: 0.0);
        for (var branch = 0; branch < branches.Count; branch++)
        {
            var loading = flow.Mva(branch) / study.Limits.MvaOf(branches[branch]);
            if (loading > heaviest.Loading)
            {
                heaviest = (branch, loading);
            }
        }

        return new OutageResult(outage)
        {
            IsSolvedInAc = true,
            Stresses = [.. stresses.Where(stress => stress.IsCaused)],
            HeaviestBranch = heaviest.Branch,
            Loading = heaviest.Loading,
            Voltages = flow.Converged ? (flow.VoltagePu.Where(pu => pu > 0).Min(), flow.VoltagePu.Max()) : null,
            LostLoadMw = lostLoadMw,
        };
    }
}
