namespace Tdrc.Dispatch;

/// <summary>Looks for good schedules in small trees, in which most units keep the commitment that the relaxation gives them.</summary>
internal sealed class Neighbourhoods(Master master, Relaxation root, Probing probing, Trials trials, Search search)
{
    private IEnumerable<int> Decided =>
        Enumerable.Range(0, master.First.Units.Length).Where(unit => OnOf(unit).All(column => Master.IsWhole(root.Values[column])));

    /// <summary>Frees the units that the relaxation leaves undecided in some period.</summary>
    public void SearchNearRelaxation() => Run(Decided, iterationsPerRow: 0.3);

    /// <summary>Also frees those that the best schedule runs otherwise.</summary>
    public void SearchNearBest()
    {
        if (search.Best is { } best)
        {
            Run(Decided.Where(unit => best.Units[unit].On.SequenceEqual(OnOf(unit).Select(column => root.Values[column] > 0.5))), 1);
        }
    }

    private int[] OnOf(int unit) => master.First.Units[unit].On;

    private void Run(IEnumerable<int> heldUnits, double iterationsPerRow)
    {
        var held = heldUnits.SelectMany(OnOf).Select(column => new Decision(column, (int)Math.Round(root.Values[column])));
        var region = new Region([.. held, .. probing.Settled(search.Cost)], BoundOutside: null);
        new TreeSearch(master, region, probing, trials, search).Run((long)(iterationsPerRow * master.First.UnitRowCount));
    }
}
