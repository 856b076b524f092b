namespace Tdrc.Dispatch;

/// <summary>Looks for good schedules in small trees, in which most units keep a given commitment.</summary>
internal sealed class Neighbourhoods(Master master, Relaxation root, Probing probing, Trials trials, Search search)
{
    private IEnumerable<int> Decided =>
        Enumerable.Range(0, master.First.Units.Length).Where(unit => OnOf(unit).All(column => Master.IsWhole(root.Values[column])));

    /// <summary>Frees the units that the relaxation leaves undecided in some period.</summary>
    public void SearchNearRelaxation() => Run(AsRelaxed(Decided), iterationsPerRow: 0.3);

    /// <summary>Also frees those that the best schedule runs otherwise.</summary>
    public void SearchNearBest()
    {
        if (search.Best is { } best)
        {
            var same = Decided.Where(unit => best.Units[unit].On.SequenceEqual(OnOf(unit).Select(column => root.Values[column] > 0.5)));
            Run(AsRelaxed(same), iterationsPerRow: 1);
        }
    }

    /// <summary>Keeps a commitment within a stretch. Outside it, frees the units that the best schedule runs otherwise.</summary>
    /// <param name="commitment">By unit, then period.</param>
    public void SearchAround(Stretch stretch, bool[][] commitment) => Run(
        from unit in commitment.Index()
        let isSame = search.Best?.Units[unit.Index].On.SequenceEqual(unit.Item) == true
        from period in unit.Item.Index()
        where isSame || stretch.Holds(period.Index)
        select new Decision(OnOf(unit.Index)[period.Index], period.Item ? 1 : 0),
        iterationsPerRow: 0.1);

    private int[] OnOf(int unit) => master.First.Units[unit].On;

    private IEnumerable<Decision> AsRelaxed(IEnumerable<int> units) =>
        units.SelectMany(OnOf).Select(column => new Decision(column, (int)Math.Round(root.Values[column])));

    private void Run(IEnumerable<Decision> held, double iterationsPerRow)
    {
        var region = new Region([.. held, .. probing.Settled(search.Cost)], BoundOutside: null);
        new TreeSearch(master, region, probing, trials, search).Run((long)(iterationsPerRow * master.First.UnitRowCount));
    }
}
