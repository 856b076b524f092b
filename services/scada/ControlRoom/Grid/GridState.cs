using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <param name="Breaker">1 closed, 0 open.</param>
internal sealed record BranchState(int Number, Branch Branch, LiveValue Mw, LiveValue Mva, LiveValue Breaker)
{
    public string Element => $"branch.{Number}";

    /// <summary>Such as "171 (70–85)".</summary>
    public string Name => $"{Number} ({Branch.FromBus}–{Branch.ToBus})";

    public bool IsRated => double.IsFinite(Branch.RatingMw);

    /// <summary>With no value where there is no rating.</summary>
    public LiveValue Loading => IsRated ? Mva.Map(mva => mva / Branch.RatingMw) : new LiveValue(null, Trust.Good);
}

/// <summary>
/// The live values, read as a grid. An estimate fills in for a value that is not good, and nothing is dropped for being doubtful.
/// </summary>
internal sealed class GridState(GridCase grid, PointTable points)
{
    private const double ProducingMw = 0.5;

    public LiveValue Read(string tag) => LiveValue.Of(points.Find(tag));

    public LiveValue LoadMw => Total(
        Tags.LoadMw, grid.Network.Buses.Select(bus => Tags.BusLoadMw(bus.Id)).Where(tag => points.Find(tag) is not null));

    public LiveValue GenerationMw => Total(Tags.GenerationMw, grid.Units.Select(unit => Tags.UnitMw(unit.Id)));

    public LiveValue WindMw => Total(Tags.WindMw, grid.Farms.Select(farm => Tags.FarmMw(farm.Id)));

    /// <summary>What the farms could give beyond their caps. Output would not do for this, as it has its meters' noise.</summary>
    public LiveValue CurtailedMw => LiveValue.Sum(grid.Farms.Select(farm => Read(Tags.FarmAvailableMw(farm.Id))
        .With(Read(Tags.FarmLimitMw(farm.Id)), (availableMw, capMw) => Math.Max(0, availableMw - capMw))));

    /// <summary>Of the units' and stores' present output, without starts and reserve.</summary>
    public LiveValue CostPerHour => LiveValue.Sum(
    [
        .. grid.Units.Select(unit => StateOf(unit).With(
            Read(Tags.UnitMw(unit.Id)), (state, mw) => IsRunning(state) ? unit.RunningCostPerHour(Math.Max(0, mw)) : 0)),
        .. grid.Stores.Select(store => Read(Tags.StoreMw(store.Id)).Map(mw => Math.Max(0, mw) * store.EnergyCostPerMwh)),
    ]);

    public LiveValue UnitsOn => LiveValue.Sum(grid.Units.Select(unit => StateOf(unit).Map(state => IsOn(state) ? 1 : 0)));

    /// <summary>What running units and stores could add within their limits.</summary>
    public LiveValue ReserveUpMw => Reserve(
        (unit, mw) => Math.Clamp(unit.MaxMw - mw, 0, unit.ReserveUpMaxMw),
        backed => backed.MostMw);

    public LiveValue ReserveDownMw => Reserve(
        (unit, mw) => Math.Clamp(mw - unit.MinMw, 0, unit.ReserveDownMaxMw),
        backed => -backed.LeastMw);

    public List<BranchState> Branches() => [.. Enumerable.Range(1, grid.Network.Branches.Count).Select(Branch)];

    public BranchState Branch(int number)
    {
        var mw = Read(Tags.BranchMw(number));
        var mvar = points.Find(Tags.BranchMvar(number)) is { } metered ? LiveValue.Of(metered) : LiveValue.Zero;
        var mva = mw.With(mvar with { Value = mvar.Value ?? 0 }, double.Hypot);
        return new BranchState(number, grid.Network.Branches[number - 1], mw, mva, Read(Tags.BranchBreaker(number)));
    }

    /// <summary>A <see cref="UnitStateCode"/>. The last one reported counts as estimated while the estimated output bears it out.</summary>
    public LiveValue StateOf(Unit unit)
    {
        var state = Read(Tags.UnitState(unit.Id));
        var isBorneOut = state is { IsDoubtful: true, Value: { } last } && Read(Tags.UnitMw(unit.Id)).Believed is { } mw
            && IsRunning(last) == mw > Math.Max(ProducingMw, unit.MinMw / 2);
        return isBorneOut ? state with { Trust = Trust.Estimated } : state;
    }

    private static bool IsOn(double state) => state == (int)UnitStateCode.On;

    private static bool IsRunning(double state) =>
        (UnitStateCode)state is UnitStateCode.Starting or UnitStateCode.On or UnitStateCode.Stopping;

    private static Store HeadroomOf(Store store, double mw) =>
        store with { PowerMw = Math.Max(0, store.PowerMw - mw), ChargeMw = Math.Max(0, store.ChargeMw + mw) };

    /// <summary>The system's own point, or else the sum of its parts if that is better.</summary>
    private LiveValue Total(string tag, IEnumerable<string> parts)
    {
        var reported = Read(tag);
        return reported.IsDoubtful && parts.Any() && LiveValue.Sum(parts.Select(Read)) is { IsDoubtful: false } sum
            ? sum with { Trust = Trust.Estimated }
            : reported;
    }

    /// <param name="ofStore">From the moves that its charge backs.</param>
    private LiveValue Reserve(Func<Unit, double, double> ofUnit, Func<(double LeastMw, double MostMw), double> ofStore)
    {
        var hours = Math.Max(grid.Settings.StorageReserveHours, 1e-6);
        return LiveValue.Sum(
        [
            .. grid.Units.Select(unit => StateOf(unit).With(Read(Tags.UnitMw(unit.Id)), (state, mw) => IsOn(state) ? ofUnit(unit, mw) : 0)),
            .. grid.Stores.Select(store => Read(Tags.StoreMw(store.Id))
                .With(Read(Tags.StoreEnergyMwh(store.Id)), (mw, mwh) => ofStore(HeadroomOf(store, mw).RangeFor(mwh, hours)))
                .With(Read(Tags.StoreState(store.Id)), (mw, state) => IsOn(state) ? mw : 0)),
        ]);
    }
}
