using Tdrc.Cases;
using Tdrc.Gateway.Points;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;

namespace Tdrc.Ems.Tests;

/// <summary>The estimator alone on the simulated demo grid with its stores, where nothing is dispatched.</summary>
public sealed class DemoEstimatorTests
{
    private static readonly GridCase Grid = DemoStorageGrid.Create();

    private readonly SimulatedField _field = new(Grid, new GridSimulator(Grid, new(2024, 10, 1, 12, 0, 0, TimeSpan.Zero)), rtuCount: 3);
    private readonly Estimator _estimator = new(Grid, new OperatingSettings(), new Journal());

    [Fact]
    public void Every_meter_has_the_tag_of_its_point() => Assert.Subset(
        PointMap.Of(Grid).Select(point => point.Tag).ToHashSet(),
        MeterId.AllOf(Grid).Where(meter => meter.Kind != MeterKind.FarmMvar).Select(meter => meter.TagIn(Grid)).ToHashSet());

    [Theory]
    [InlineData(MeterKind.BusVoltagePu, 0.03)]
    [InlineData(MeterKind.BusLoadMw, 40)]
    [InlineData(MeterKind.BranchMw, -40)]
    [InlineData(MeterKind.UnitMw, 40)]
    [InlineData(MeterKind.FarmMw, -40)]
    [InlineData(MeterKind.StoreMw, 40)]
    public async Task Any_one_meter_that_is_well_off_is_the_one_rejected(MeterKind kind, double offset)
    {
        var sound = await ScanAsync();

        Assert.All(MeterId.AllOf(Grid).Where(meter => meter.Kind == kind), wrong =>
        {
            _estimator.Estimate(sound, Loop.Cancellation);
            var spoilt = sound.WithEach((id, meter) => id == wrong ? meter with { Last = meter.Last + offset } : meter);
            var estimation = _estimator.Estimate(spoilt, Loop.Cancellation);
            Assert.Equal([wrong], estimation.Rejected);
            Assert.Equal(sound.Of(wrong).Last.GetValueOrDefault(), estimation.Meters[wrong].Value, Math.Abs(offset) / 5);
        });
    }

    [Fact]
    public async Task Any_loaded_breaker_that_shows_open_is_found()
    {
        var sound = await ScanAsync();
        var loaded =
            MeterId.AllOf(Grid).Where(meter => meter.Kind == MeterKind.BranchBreaker && sound.Branches[meter.Index].Mw.Last is > 5 or < -5);

        Assert.All(loaded, wrong => Assert.Equal(
            [wrong], _estimator.Estimate(sound.WithEach((id, meter) => id == wrong ? meter with { Last = 0 } : meter), Loop.Cancellation)
                .Rejected));
    }

    [Theory]
    [InlineData(DisturbanceType.UnitTrip, Disturbance.LargestUnit, 0, null)]
    [InlineData(DisturbanceType.LineTrip, Disturbance.MostLoadedLine, 0, null)]
    [InlineData(DisturbanceType.WindCollapse, "", 1, null)]
    [InlineData(DisturbanceType.LoadStep, "", 300, null)]
    [InlineData(DisturbanceType.UnitTrip, Disturbance.LargestUnit, 0, "rtu1")]
    [InlineData(DisturbanceType.UnitTrip, Disturbance.LargestUnit, 0, "rtu2")]
    [InlineData(DisturbanceType.LineTrip, Disturbance.MostLoadedLine, 0, "rtu2")]
    [InlineData(DisturbanceType.LineTrip, Disturbance.MostLoadedLine, 0, "rtu3")]
    [InlineData(DisturbanceType.WindCollapse, "", 1, "rtu3")]
    public async Task No_sound_meter_is_blamed_for_a_disturbance_even_behind_a_dead_RTU(
        DisturbanceType type, string target, double size, string? deadRtu)
    {
        _estimator.Estimate(await ScanAsync(), Loop.Cancellation);
        Assert.Null(deadRtu is null ? null : _field.Simulator.Disturb(new Disturbance(DisturbanceType.RtuOutage, deadRtu)));
        Assert.Null(_field.Simulator.Disturb(new Disturbance(type, target, size)));

        for (var scan = 0; scan < 100; scan++)
        {
            Assert.Empty(_estimator.Estimate(await ScanAsync(), Loop.Cancellation).Conditions);
        }
    }

    [Fact]
    public async Task A_known_bad_meter_is_not_believed_again_when_a_dead_RTU_takes_its_checks_away()
    {
        var sound = await ScanAsync();
        var network = Grid.Network;
        bool IsUnseen(int busId) => 3 * network.IndexOf(busId) / network.Buses.Count == 1;
        var ties = network.Branches.Index().Where(branch => !IsUnseen(branch.Item.FromBus) && IsUnseen(branch.Item.ToBus));
        var wrong = new MeterId(MeterKind.BranchMw, ties.MaxBy(tie => Math.Abs(sound.Branches[tie.Index].Mw.Last ?? 0)).Index);
        _field.Simulator.Disturb(new Disturbance(DisturbanceType.MeterScaled, wrong.TagIn(Grid), -1));
        _estimator.Estimate(await ScanAsync(), Loop.Cancellation);
        _estimator.Estimate(await ScanAsync(seconds: 60), Loop.Cancellation);

        _field.Simulator.Disturb(new Disturbance(DisturbanceType.RtuOutage, "rtu2"));
        var estimation = _estimator.Estimate(await ScanAsync(seconds: 900), Loop.Cancellation);

        Assert.Equal([wrong], estimation.Faulty);
        Assert.NotEmpty(estimation.Network!.UnobservableBuses);
        Assert.InRange(estimation.Meters[wrong].Value / _field.Simulator.Truth().Branches[wrong.Index].Mw, 0.8, 1.2);
    }

    private Task<Telemetry> ScanAsync(int seconds = 4)
    {
        _field.AdvanceTo(_field.Simulator.Time.AddSeconds(seconds), Loop.Cancellation);
        return _field.ReadAsync(Loop.Cancellation);
    }
}
