namespace Tdrc.Cases;

/// <summary>The demo's map: a 138 kV mesh of towns under a 345 kV backbone, with buses numbered from west to east.</summary>
internal sealed class DemoNetwork
{
    public const double BaseMva = 100;
    public const double MeshKv = 138;
    public const double BackboneKv = 345;

    private const int Columns = 14;
    private const int Rows = 8;
    private const double SpacingKm = 22;
    private const int MeshLines = 160;
    private const int BackboneLines = 20;
    private const int Loads = 91;

    /// <summary>The towns, as column and row, that have a backbone station.</summary>
    private static readonly (int Column, int Row)[] Stations =
        [(1, 1), (1, 5), (3, 3), (4, 6), (5, 1), (6, 4), (7, 6), (8, 1), (9, 3), (10, 6), (11, 1), (11, 4), (12, 6), (13, 2)];

    private readonly List<Site> _sites = [];
    private readonly List<int> _meshIds = [];
    private readonly List<int> _backboneIds = [];

    public DemoNetwork(double peakMw, Dice dice)
    {
        for (var town = 0; town < Columns * Rows; town++)
        {
            var (column, row) = Math.DivRem(town, Rows);
            _sites.Add(new Site((column + dice.Between(0.2, 0.8)) * SpacingKm, (row + dice.Between(0.2, 0.8)) * SpacingKm));
            _meshIds.Add(_sites.Count);
            if (Stations.Contains((column, row)))
            {
                _sites.Add(_sites[^1]);
                _backboneIds.Add(_sites.Count);
            }
        }

        // Per kilometre: reactance and charging in pu, and the ratio of reactance to resistance.
        Branches =
        [
            .. Lines(_meshIds, MeshLines, 1.8 * SpacingKm, reactance: 0.002, charging: 0.00052, ratio: 5.5, dice),
            .. Lines(_backboneIds, BackboneLines, 5 * SpacingKm, reactance: 0.0003, charging: 0.0048, ratio: 12, dice),
            .. _backboneIds.Select(id => new Branch(id, id - 1, 0.0005, Math.Round(dice.Between(0.022, 0.028), 4), Tap: 0.99)),
        ];
        var loadMw = LoadsMw(peakMw, dice);
        Buses = [.. Enumerable.Range(1, _sites.Count).Select(id => MakeBus(id, loadMw.GetValueOrDefault(id), dice))];
    }

    public IReadOnlyList<Bus> Buses { get; }

    /// <summary>Without ratings.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    public Site SiteOf(int busId) => _sites[busId - 1];

    private IEnumerable<Branch> Lines(
        List<int> ids, int count, double longestKm, double reactance, double charging, double ratio, Dice dice) =>
        from line in PlanarMesh.Join([.. ids.Select(SiteOf)], count, longestKm, dice)
        let km = 1.1 * SiteOf(ids[line.From]).KmTo(SiteOf(ids[line.To]))
        select new Branch(
            ids[line.From], ids[line.To], Math.Round(km * reactance / ratio, 5), Math.Round(km * reactance, 5),
                Math.Round(km * charging, 4));

    /// <summary>Whole MW that add up to the peak. Towns are larger in the east and near a backbone station.</summary>
    private Dictionary<int, double> LoadsMw(double peakMw, Dice dice)
    {
        double Size(Site site) => dice.Between(0.5, 1.5) * (1 + (site.EastKm / (Columns * SpacingKm)))
            / (1 + (_backboneIds.Min(station => SiteOf(station).KmTo(site)) / SpacingKm));

        var sizes = dice.Shuffled(_meshIds).Take(Loads).Select(id => (Id: id, Size: Size(SiteOf(id)))).ToList();
        var total = sizes.Sum(town => town.Size);
        var loadMw = sizes.ToDictionary(town => town.Id, town => Math.Round(town.Size / total * peakMw));
        loadMw[sizes.MaxBy(town => town.Size).Id] += peakMw - loadMw.Values.Sum();
        return loadMw;
    }

    /// <summary>Capacitors meet part of each town's reactive load, and reactors take up part of the backbone's charging.</summary>
    private Bus MakeBus(int id, double loadMw, Dice dice)
    {
        var loadMvar = Math.Round(loadMw * dice.Between(0.18, 0.3));
        var chargingMvar =
            Branches.Where(branch => branch.FromBus == id || branch.ToBus == id).Sum(branch => branch.ChargingPu) * BaseMva / 2;
        var onBackbone = _backboneIds.Contains(id);
        var shuntMvar = Math.Round(onBackbone ? -0.5 * chargingMvar : 0.6 * loadMvar);
        return new Bus(
            id, BusType.Load, loadMw, loadMvar, 0, shuntMvar, BaseKv: onBackbone
                ? BackboneKv
                : MeshKv, MaxVoltagePu: 1.06, MinVoltagePu: 0.94);
    }
}
