using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>One part of a bus's active or reactive injection, and what is expected of it without its meter.</summary>
/// <param name="Bus">An index.</param>
/// <param name="Sigma">Of <paramref name="Expected"/>; 0 for equipment that is off or absent, which is expected to give exactly 0.</param>
internal readonly record struct Expectation(MeterId Meter, int Bus, double Expected, double Sigma)
{
    /// <summary>-1 for a load.</summary>
    public int Sign => Meter.Kind is MeterKind.BusLoadMw or MeterKind.BusLoadMvar ? -1 : 1;
}

/// <summary>
/// Forecasts of every load, unit, farm and store for this instant, from all that is known but their own meters. They stand in for
/// missing meters, and tell which of the meters at one bus has gone wrong.
/// </summary>
/// <param name="before">The last estimate; null if there is none.</param>
internal sealed class Expectations(GridCase grid, Telemetry telemetry, Estimation? before)
{
    // Sigmas, as shares of a load, or of a plant's size. None is less than the least.
    private const double LoadShare = 0.1;
    private const double FollowingShare = 0.05;
    private const double UnknownShare = 0.3;
    private const double LeastSigma = 1;

    private const double HeldVoltageSigmaPu = 0.01;

    public IEnumerable<Expectation> Active =>
    [
        .. LoadsOf(MeterKind.BusLoadMw, LoadMw),
        .. grid.Units.Select(UnitMw),
        .. grid.Farms.Select(FarmMw),
        .. grid.Stores.Select(StoreMw),
    ];

    public IEnumerable<Expectation> Reactive =>
    [
        .. LoadsOf(MeterKind.BusLoadMvar, CaseFlow.LoadMvar(grid.Network, LoadMw)),
        .. grid.Units.Select((unit, index) => Mvar(new(MeterKind.UnitMvar, index), unit.Bus, IsRunning(index) ? ReactiveSizeOf(unit) : 0)),
        .. grid.Farms.Select((farm, index) => Mvar(new(MeterKind.FarmMvar, index), farm.Bus, farm.CapacityMw)),
        .. grid.Stores.Select((store, index) => Mvar(new(MeterKind.StoreMvar, index), store.Bus, IsTripped(index) ? 0 : store.PowerMw)),
    ];

    /// <summary>At the buses of the running units.</summary>
    public IEnumerable<Measurement> Voltages => grid.Units.Index().Where(unit => IsRunning(unit.Index)).Select(unit => new Measurement(
        MeasurementKind.VoltagePu,
        grid.Network.IndexOf(unit.Item.Bus),
        telemetry.Units[unit.Index].VoltageTargetPu.AsVoltagePu ?? unit.Item.VoltageSetPu,
        HeldVoltageSigmaPu,
        MeasurementSource.Forecast));

    /// <summary>By bus: the case's load, moved with the median of the loads that are seen, less what is shed.</summary>
    private double[] LoadMw { get; } = ExpectedLoadMw(grid, telemetry);

    /// <summary>A unit whose state is not known may be running.</summary>
    public bool IsRunning(int unit) => telemetry.Units[unit].Phase.Last is not ((int)UnitPhase.Off or (int)UnitPhase.Tripped);

    private static double[] ExpectedLoadMw(GridCase grid, Telemetry telemetry)
    {
        var caseMw = LoadForecast.CaseMw(grid, telemetry.Time);
        double ShedMw(int bus) => Math.Max(0, telemetry.Buses[bus].ShedMw.Last ?? 0);
        double[] ratios = [.. Enumerable.Range(0, caseMw.Length).Where(bus => caseMw[bus] > 0 && telemetry.Buses[bus].LoadMw.IsGood)
            .Select(bus => (telemetry.Buses[bus].LoadMw.Last.GetValueOrDefault() + ShedMw(bus)) / caseMw[bus]).Order()];

        // Among fewer than three, a wrong meter could be the median.
        var scale = ratios.Length >= 3 ? ratios[ratios.Length / 2] : 1;
        return [.. caseMw.Select((mw, bus) => (scale * mw) - Math.Min(ShedMw(bus), Math.Max(0, scale * mw)))];
    }

    private static double ReactiveSizeOf(Unit unit) =>
        double.IsFinite(unit.MaxMvar - unit.MinMvar) ? unit.MaxMvar - unit.MinMvar : Math.Max(LeastSigma, 2 * unit.MaxMw);

    private double? LastEstimate(MeterId meter) => before?.Meters[meter].Value;

    private static IEnumerable<Expectation> LoadsOf(MeterKind kind, double[] expected) => expected.Select((value, bus) =>
        new Expectation(new MeterId(kind, bus), bus, value, value == 0 ? 0 : Math.Max(LeastSigma, LoadShare * Math.Abs(value))));

    // A unit ramps from where it was towards its set point.
    private Expectation UnitMw(Unit unit, int index)
    {
        var meter = new MeterId(MeterKind.UnitMw, index);
        var meters = telemetry.Units[index];
        var targetMw = meters.Phase.Last is (int)UnitPhase.Stopping ? 0 : meters.TargetMw.Last;
        var lastMw = LastEstimate(meter) ?? targetMw ?? meters.Mw.Last ?? 0;
        var hours = (telemetry.Time - before?.Telemetry.Time)?.TotalHours ?? 0;
        var reachMw = hours > 0 ? unit.RampMwPerHour * hours : 0;
        var expectedMw = Math.Clamp(targetMw ?? lastMw, lastMw - reachMw, lastMw + reachMw);
        var sigmaMw = Math.Max(LeastSigma, (targetMw is null ? UnknownShare : FollowingShare) * unit.MaxMw);
        var bus = grid.Network.IndexOf(unit.Bus);
        return IsRunning(index)
            ? new Expectation(meter, bus, Math.Clamp(expectedMw, 0, unit.MaxMw), sigmaMw)
            : new Expectation(meter, bus, 0, 0);
    }

    private Expectation FarmMw(Farm farm, int index)
    {
        var meter = new MeterId(MeterKind.FarmMw, index);
        var meters = telemetry.Farms[index];
        var windMw = meters.AvailableMw.Good ?? LastEstimate(meter) ?? meters.AvailableMw.Last ?? meters.Mw.Last ?? 0;
        var expectedMw = Math.Clamp(Math.Min(windMw, meters.LimitMw.Last ?? windMw), 0, farm.CapacityMw);
        var share = meters.AvailableMw.IsGood ? FollowingShare : UnknownShare;
        return new Expectation(meter, grid.Network.IndexOf(farm.Bus), expectedMw, Math.Max(LeastSigma, share * farm.CapacityMw));
    }

    private bool IsTripped(int store) => telemetry.Stores[store].Phase.Last is (int)UnitPhase.Tripped;

    // A store reaches its set point at once, but frequency moves it far from there, and it stops when it is full or empty.
    private Expectation StoreMw(Store store, int index)
    {
        var meter = new MeterId(MeterKind.StoreMw, index);
        var bus = grid.Network.IndexOf(store.Bus);
        var expectedMw = Math.Clamp(telemetry.Stores[index].TargetMw.Good ?? LastEstimate(meter) ?? 0, -store.ChargeMw, store.PowerMw);
        return IsTripped(index)
            ? new Expectation(meter, bus, 0, 0)
            : new Expectation(meter, bus, expectedMw, Math.Max(LeastSigma, UnknownShare * store.PowerMw));
    }

    // Whatever holds a voltage gives the Mvar that this takes, so little can be expected of it.
    private Expectation Mvar(MeterId meter, int busId, double sizeMvar) =>
        new(meter, grid.Network.IndexOf(busId), 0, sizeMvar == 0 ? 0 : Math.Max(LeastSigma, UnknownShare * sizeMvar));
}
