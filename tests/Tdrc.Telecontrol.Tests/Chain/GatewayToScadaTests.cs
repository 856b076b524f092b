using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Chain;

/// <summary>The gateway's own exported lists, read by a FEP, with TLS on the links.</summary>
public sealed class GatewayToScadaTests : IAsyncLifetime
{
    private static readonly GridCase Demo = DemoGrid.Create();

    private Site _site = null!;
    private ScadaStandIn _scada = null!;
    private SimulatedGrid _grid = null!;
    private GridClock _fepClock = null!;

    public async ValueTask InitializeAsync()
    {
        _site = await Site.StartAsync();
        _scada = await _site.StartScadaAsync();
        _grid = Site.GridOf(await _site.StartGatewayAsync(("Gateway:Simulator:MeasurementNoise", "0")));
        _fepClock = (await _site.StartFepAsync()).Services.GetRequiredService<GridClock>();
        await _scada.ScannedAsync(_grid.RtuNames, Noon);
        await Wait.UntilAsync(() => _scada.Catalogs.Count == 3 && _scada.Clock.IsSet);
    }

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Fact]
    public async Task After_each_scan_point_SCADA_holds_the_true_state_within_the_dead_bands()
    {
        await StepAsync(1);
        var before = _scada.Samples.Count();
        for (var minute = 2; minute <= 11; minute++)
        {
            await StepAsync(minute);
        }

        var truth = _grid.Read(simulator => simulator.Truth());
        var latest = _scada.Samples.OrderBy(sample => sample.TimeMs).GroupBy(sample => sample.Tag)
            .ToDictionary(all => all.Key, all => all.Last());
        var measured = _scada.Catalogs.Values.SelectMany(catalog => catalog.Points).Where(point => point.Kind < PointKind.SetPoint)
            .ToList();
        Assert.Equal(measured.Select(point => point.Tag).Order(), latest.Keys.Order());
        Assert.All(latest.Values, sample => Assert.Equal(0u, sample.Quality));
        Assert.Equal(truth.FrequencyHz, latest[Tags.FrequencyHz].Value, 0.0021);
        Assert.Equal(truth.LoadMw, latest[Tags.LoadMw].Value, truth.LoadMw * 0.0011);
        Assert.All(truth.Branches, (branch, row) =>
            Assert.Equal(branch.Mw, latest[Tags.BranchMw(row + 1)].Value, Math.Max(0.51, Math.Abs(branch.Mw) * 0.011)));
        Assert.All(
            truth.Buses, (bus, row) => Assert.Equal(bus.VoltagePu, latest[Tags.BusVoltagePu(Demo.Network.Buses[row].Id)].Value, 0.0021));
        Assert.All(truth.Units, (unit, row) => Assert.Equal((int)unit.State, latest[Tags.UnitState(Demo.Units[row].Id)].Value));
        Assert.InRange(_scada.Samples.Count() - before, 30, 10 * measured.Count / 2);
    }

    [Fact]
    public async Task A_set_point_is_traced_read_back_while_the_clock_stands_and_moves_the_unit()
    {
        var (index, running) = _grid.Read(simulator => simulator.Truth()).Units.Index()
            .MaxBy(unit => unit.Item.State == UnitRunState.On ? Demo.Units[unit.Index].MaxMw - unit.Item.Mw : 0);
        var unit = Demo.Units[index];
        var command = _scada.NewCommand(Tags.UnitSetPointMw(unit.Id), unit.MaxMw);

        await _scada.SendAsync(command);

        Assert.Equal([CommandState.Sent, CommandState.Confirmed, CommandState.Terminated], _scada.StatesOf(command));
        await Wait.UntilAsync(() => _scada.Latest(Tags.UnitTargetMw(unit.Id))?.Value == (float)unit.MaxMw);
        await StepAsync(10);
        Assert.True(_scada.Latest(Tags.UnitMw(unit.Id))!.Value > running.Mw + 5);
        Assert.Equal(CommandState.Refused, (await _scada.SendAsync(_scada.NewCommand(command.Tag, unit.MaxMw * 2))).State);
    }

    [Fact]
    public async Task Breaker_operations_at_one_instant_are_separate_events_in_order()
    {
        foreach (var close in new[] { 0, 1, 0 })
        {
            Assert.Equal(CommandState.Terminated, (await _scada.SendAsync(_scada.NewCommand(Tags.BranchClose(5), close))).State);
        }

        await StepAsync(1);

        Assert.Equal([0, 1, 0], _scada.History(Tags.BranchBreaker(5)).Where(sample => sample.IsEvent).Select(sample => sample.Value));
        Assert.Equal(0, _scada.Latest(Tags.BranchMw(5))!.Value);
    }

    [Fact]
    public async Task An_RTU_outage_takes_its_link_down_and_its_history_fills_in_afterwards()
    {
        var outage = new DisturbanceRequest { Kind = DisturbanceKind.RtuOutage, Target = "rtu1", DurationMinutes = 3 };
        Assert.Contains("rtu9", await _scada.AskAsync(new SimulatorRequest { Disturbance = new(outage) { Target = "rtu9" } }));
        Assert.Empty(await _scada.AskAsync(new SimulatorRequest { Disturbance = outage }));
        await Wait.UntilAsync(() => _scada.StatusOf("rtu1") is { Up: false });

        Assert.Equal(["rtu2", "rtu3"], await StepAsync(1));
        Assert.Empty(await _scada.AskAsync(new SimulatorRequest { Disturbance = new() { Kind = DisturbanceKind.LineTrip, Target = "1" } }));
        var refusal = await _scada.SendAsync(_scada.NewCommand(Tags.BranchClose(1), 1), "rtu1");
        Assert.Equal((CommandState.Refused, "link rtu1 is down"), (refusal.State, refusal.Detail));
        await StepAsync(2);
        Assert.Equal(3, (await StepAsync(3)).Count);

        Assert.Equal([0, 1, 2, 3], _scada.History(Tags.RtuScan("rtu1")).Select(Minute));
        var trip = Assert.Single(_scada.History(Tags.BranchBreaker(1)), sample => sample.IsEvent);
        Assert.Equal((0, 1), (trip.Value, Minute(trip)));
    }

    private static long Minute(Sample sample) => (sample.TimeMs - Noon.ToUnixTimeMilliseconds()) / 60_000;

    private async Task<IReadOnlyList<string>> StepAsync(int minute)
    {
        var time = Noon.AddMinutes(minute);
        var scanned = _grid.AdvanceAndScan(time, Cancel);
        await _scada.ScannedAsync(scanned, time);
        _grid.PublishClock();
        await Task.WhenAll(_scada.Clock.WaitUntilAsync(time, Cancel), _fepClock.WaitUntilAsync(time, Cancel));
        return scanned;
    }
}
