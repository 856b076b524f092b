using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>A demand for reserve: the terms sum to at least <paramref name="NeedMw"/>.</summary>
/// <param name="Zone">Null for the whole system.</param>
/// <param name="Shortfall">The column that makes up the difference in an elastic problem.</param>
internal sealed record ReserveRow(ViolationKind Kind, int? Zone, int Row, double NeedMw, int Shortfall);

/// <summary>What ties the resources together in one period of the first stage: balance, lines, the band and reserve bounds.</summary>
internal sealed class PeriodRows
{
    private readonly LinearModel _model;
    private readonly Instance _instance;
    private readonly int _t;

    public PeriodRows(LinearModel model, Instance instance, UnitColumns[] units, IDispatchable[] plants, int t)
    {
        (_model, _instance, _t) = (model, instance, t);
        var (problem, elastic) = (instance.Problem, instance.Elastic);
        Wind = Arrays.Of(problem.Farms.Count, farm =>
            model.AddColumn(problem.FarmMinMw?[farm][t] ?? 0, problem.Outlook.ForecastMw[farm][t]));
        Relief = elastic is null ? [] :
        [
            .. instance.ShedBuses(t)
                .Select(bus => new Injection(bus, model.AddColumn(0, instance.LoadMw[t][bus], elastic.ShedPerMwh * instance.Hours))),
            .. instance.SurplusBuses(t).Select(bus => new Injection(bus, Priced(elastic.SurplusPerMwh), -1)),
        ];
        Injection[] injections =
        [
            .. plants.Select(plant => new Injection(plant.Bus, plant.Output[t])),
            .. instance.FarmBuses.Zip(Wind, (bus, column) => new Injection(bus, column)),
            .. Relief,
        ];
        Allowances = new LineAllowances(model, instance, units, t);
        Network = new NetworkRows(model, instance.Grid, injections, instance.LoadMw[t])
        {
            RatingMw = instance.RatingMw[t],
            IsSecured = true,
            Overload = Allowances.Of,
        };

        // Whether these are violated depends on the commitment too, so they cannot wait until a flow passes its rating.
        Network.AddRatings(problem.Deratings.Select(derating => derating.Branch).Intersect(instance.Grid.LiveBranches));

        var settings = instance.Settings;
        AddBand(plants);
        var spinningMw = Math.Max(settings.ReserveUpMinMw, problem.SpinningReserveMw?[t] ?? 0);
        AddTotal(ViolationKind.ReserveUp, [.. plants.Select(plant => new Term(plant.Up[t], 1))], spinningMw, settings.ReserveUpMaxMw);
        Term[] down = [.. plants.Select(plant => new Term(plant.Down[t], 1))];
        AddTotal(ViolationKind.ReserveDown, down, settings.ReserveDownMinMw, settings.ReserveDownMaxMw);
    }

    /// <summary>Scheduled output by farm.</summary>
    public int[] Wind { get; }

    /// <summary>In an elastic problem, shed load (sign 1) and surplus (sign -1).</summary>
    public Injection[] Relief { get; }

    public NetworkRows Network { get; }

    public LineAllowances Allowances { get; }

    public List<ReserveRow> Reserves { get; } = [];

    private void AddBand(IDispatchable[] plants)
    {
        if (_instance.Band is not { } band)
        {
            return;
        }

        var zoneOf = _instance.Grid.ZoneOf;
        foreach (var zone in Enumerable.Range(0, _instance.Grid.ZoneCount))
        {
            IDispatchable[] members = [.. plants.Where(plant => zoneOf[plant.Bus] == zone)];
            var share = WindShare(zone);
            if (share == 0 || zone >= _instance.Grid.Dc.Islands.Count)
            {
                continue;
            }

            var loadMw = _instance.LoadMw[_t].Where((_, bus) => zoneOf[bus] == zone).Sum();
            Term[] supply =
            [
                .. members.Select(plant => new Term(plant.Output[_t], 1)),
                .. Relief.Where(relief => zoneOf[relief.Bus] == zone).Select(relief => new Term(relief.Column, relief.Sign)),
            ];

            // With wind at the band's low edge, units and stores can rise to meet the load (35).
            Term[] reach = [.. supply, .. members.Select(plant => new Term(plant.Up[_t], 1))];
            Require(ViolationKind.BandLow, zone, reach, loadMw - (share * band.LowMw[_t]));

            // They can fall far enough to take in the share β of the band's high edge (36).
            Term[] room =
            [
                .. supply.Select(term => term with { Coefficient = -term.Coefficient }),
                .. members.Select(plant => new Term(plant.Down[_t], 1)),
            ];
            Require(ViolationKind.BandHigh, zone, room, (share * _instance.Settings.Beta * band.HighMw[_t]) - loadMw);
        }
    }

    // Reserve cannot cross between islands, so each covers its part of the band: by forecast, or in a calm by capacity.
    private double WindShare(int zone)
    {
        var problem = _instance.Problem;
        var forecastMw = problem.Outlook.ForecastMw.Select(farm => farm[_t]);
        var sizes = forecastMw.Sum() > 0 ? forecastMw : problem.Farms.Select(farm => farm.CapacityMw);
        return sizes.Sum() > 0 ? sizes.Where((_, farm) => _instance.Grid.ZoneOf[_instance.FarmBuses[farm]] == zone).Sum() / sizes.Sum()
            : zone == 0 ? 1 : 0;
    }

    // The system's reserve lies within its bounds (16, 17).
    private void AddTotal(ViolationKind kind, Term[] reserve, double minMw, double maxMw)
    {
        if (minMw > 0 || double.IsFinite(maxMw))
        {
            Require(kind, null, reserve, minMw, maxMw);
        }
    }

    private void Require(ViolationKind kind, int? zone, Term[] terms, double needMw, double maxMw = double.PositiveInfinity)
    {
        var shortfall = Priced(_instance.Elastic?.ShortfallOf(kind));
        Reserves.Add(new ReserveRow(kind, zone, _model.AddRow(needMw, maxMw, [.. terms, (shortfall, 1)]), needMw, shortfall));
    }

    private int Priced(double? perMwh) =>
        perMwh is { } price ? _model.AddColumn(0, double.PositiveInfinity, price * _instance.Hours) : LinearModel.Absent;
}
