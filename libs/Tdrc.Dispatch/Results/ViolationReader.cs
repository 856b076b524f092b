using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Finds the limits that a solution breaks at a price, and puts them in words.</summary>
internal sealed class ViolationReader(FirstStage first, double[] values)
{
    private const double NoticeableMw = 1e-5;

    private readonly Instance _instance = first.Instance;

    public IEnumerable<Violation> InSchedule(int t, Loading[] loadings)
    {
        var period = first.Periods[t];
        var overloads = loadings.Where(loading =>
            _instance.Elastic is not null || (loading.Limit.Lost is not null && _instance.OutageOverloadPerMwh is not null));
        return Described(
        [
            .. period.Relief.Select(relief =>
                AtBus(relief.Sign > 0 ? ViolationKind.Shed : ViolationKind.Surplus, t, relief.Bus, values[relief.Column])),
            .. period.Reserves.Where(reserve => reserve.Shortfall >= 0).Select(reserve =>
                new Violation(reserve.Kind, t, reserve.NeedMw - first.Model.Activity(reserve.Row, values) + values[reserve.Shortfall])),
            .. overloads.Select(loading => OnLine(t, loading)),
        ]);
    }

    public IEnumerable<Violation> InStores(StoreSchedule[] stores) => _instance.Elastic is null ? [] : Described(
        _instance.Problem.Stores.Zip(stores, (store, schedule) =>
            new Violation(ViolationKind.FinalEnergy, _instance.Periods - 1, (store.FinalMwh - schedule.EnergyMwh[^1]) / _instance.Hours)
            {
                Store = store.Id,
            }));

    public IEnumerable<Violation> InScenario(Scenario scenario, int t, Response response)
    {
        if (_instance.Elastic is null)
        {
            return [];
        }

        var netMw = Arrays.Of(_instance.Grid.BusCount, bus => response.ShedMw[bus] - response.SurplusMw[bus] - scenario.LoadMw[t][bus]);
        foreach (var (bus, mw) in _instance.DispatchableBuses.Zip(response.OutputMw.Concat(response.StoreMw))
            .Concat(_instance.FarmBuses.Zip(response.UsedMw)))
        {
            netMw[bus] += mw;
        }

        return Described(response.SurplusMw.Select((mw, bus) => AtBus(ViolationKind.Surplus, t, bus, mw))
            .Concat(_instance.Grid.Loadings(_instance.Grid.Dc.FlowsMw(netMw), _instance.ScenarioRatingMw[t], 1)
                .Select(loading => OnLine(t, loading)))
            .Select(violation => violation with { Scenario = scenario.Name }));
    }

    public double CostOf(Violation violation) => _instance.Hours * (violation.Kind switch
    {
        ViolationKind.Shed => violation.Mw * _instance.Elastic?.ShedPerMwh,
        ViolationKind.Surplus => violation.Mw * _instance.Elastic?.SurplusPerMwh,
        ViolationKind.Overload => (violation.Mw * _instance.Elastic?.OverloadPerMwh)
            + (_instance.Problem.MarginMw is null ? 0 : violation.MwBeyondMargin * _instance.Elastic?.BeyondMarginPerMwh),
        ViolationKind.FinalEnergy => violation.Mw * _instance.Elastic?.FinalEnergyPerMwh,
        ViolationKind.OutageOverload => violation.Mw * _instance.OutageOverloadPerMwh,
        _ => violation.Mw * _instance.Elastic?.ShortfallOf(violation.Kind),
    } ?? 0);

    private Violation OnLine(int t, Loading loading) =>
        new(loading.Limit.Lost is null ? ViolationKind.Overload : ViolationKind.OutageOverload, t, loading.ExcessMw)
        {
            Branch = loading.Limit.Branch,
            LostBranch = loading.Limit.Lost,
            MarginMw = loading.Limit.Lost is null ? _instance.Problem.MarginMw?[loading.Limit.Branch] ?? 0 : 0,
        };

    private Violation AtBus(ViolationKind kind, int t, int bus, double mw) =>
        new(kind, t, mw) { Bus = _instance.Grid.Network.Buses[bus].Id };

    private IEnumerable<Violation> Described(IEnumerable<Violation> violations) =>
        violations.Where(violation => violation.Mw > NoticeableMw).Select(Describe);

    private Violation Describe(Violation violation)
    {
        FormattableString what = violation.Kind switch
        {
            ViolationKind.Shed => $"{violation.Mw:0.###} MW of load at bus {violation.Bus} cannot be served",
            ViolationKind.Surplus => $"{violation.Mw:0.###} MW at bus {violation.Bus} has nowhere to go",
            ViolationKind.BandLow => $"upward reserve is {violation.Mw:0.###} MW short of the band's low edge (gamma_lsl)",
            ViolationKind.BandHigh => $"downward reserve is {violation.Mw:0.###} MW short of the band's high edge (gamma_wpcl, beta)",
            ViolationKind.ReserveUp => $"upward reserve is {violation.Mw:0.###} MW short of its required total",
            ViolationKind.ReserveDown => $"downward reserve is {violation.Mw:0.###} MW short of its required total",
            ViolationKind.FinalEnergy =>
                $"store {violation.Store} ends {violation.Mw * _instance.Hours:0.###} MWh short of its final_mwh",
            ViolationKind.Overload when violation.MwBeyondMargin == 0 =>
                $"{Name(violation.Branch)} uses {violation.Mw:0.###} MW of its margin",
            ViolationKind.Overload => $"{Name(violation.Branch)} is {violation.MwBeyondMargin:0.###} MW over its rating",
            _ => $"{Name(violation.Branch)} is {violation.Mw:0.###} MW over its emergency rating if {Name(violation.LostBranch)} is lost",
        };
        var (state, word) = violation.Kind switch
        {
            ViolationKind.Shed or ViolationKind.BandLow or ViolationKind.ReserveUp => (Commitment.Off, "off"),
            ViolationKind.Surplus or ViolationKind.BandHigh => (Commitment.On, "on"),
            _ => ((Commitment?)null, ""),
        };
        string[] held = [.. _instance.Units.Where(unit => unit.Fixed[violation.Period] == state).Select(unit => unit.Unit.Id)];
        var time = TimeText.Format(_instance.Problem.Outlook.TimeOf(violation.Period));
        var scenario = violation.Scenario is null ? "" : $" in scenario {violation.Scenario}";
        var units = held.Length == 0 ? "" : $"; held {word}: {string.Join(", ", held.Take(8))}{(held.Length > 8 ? ", ..." : "")}";
        return violation with { HeldUnits = held, Description = $"{time}{scenario}: {FormattableString.Invariant(what)}{units}" };
    }

    private string Name(int? branch) => branch is { } index
        ? $"branch {index + 1} ({_instance.Grid.Network.Branches[index].FromBus}-{_instance.Grid.Network.Branches[index].ToBus})"
        : "";
}
