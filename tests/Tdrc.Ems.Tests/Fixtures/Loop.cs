using Microsoft.Extensions.Logging.Abstractions;
using Tdrc.Cases;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

/// <summary>The controller on the simulated small grid, with the wind forecast to stay as it is.</summary>
internal sealed class Loop : IOutlooks
{
    private readonly SimulatedField _field;

    public Loop(GridCase? grid = null, EmsSettings? settings = null, double startHour = 0, SimulatorOptions? simulation = null)
    {
        Grid = grid ?? SmallGrid.Create();
        Simulator = new GridSimulator(Grid, SmallGrid.Start.AddHours(startHour), simulation);
        _field = new SimulatedField(Grid, Simulator, rtuCount: 3);
        Desk = new Desk(new DirectScada(Grid, _field));
        Restart(settings);
    }

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public GridCase Grid { get; }

    public GridSimulator Simulator { get; }

    public Desk Desk { get; }

    public Controller Ems { get; private set; }

    public bool ForecastIsDead { get; set; }

    public bool HasModel { get; set; } = true;

    /// <summary>Null for 10 MW below the forecast, whatever the risk level.</summary>
    public Func<StudySettings, double>? LowEdgeMw { get; init; }

    /// <summary>Happens once, while the next re-dispatch is being worked out.</summary>
    public Action? DuringRedispatch { get; set; }

    /// <summary>Outlooks come for another risk level than was asked for, which the solver refuses.</summary>
    public bool OutlookIsBroken { get; set; }

    /// <summary>An outlook for a day-ahead plan waits for this.</summary>
    public Task PlanGate { get; set; } = Task.CompletedTask;

    /// <summary>Thrown in place of an outlook for a day-ahead plan.</summary>
    public Exception? PlanFault { get; set; }

    public IEnumerable<string> Alarms => Desk.Status.Conditions.Select(condition => condition.Key);

    public IEnumerable<Plan> DayAheads => Desk.Plans.Where(plan => plan.Kind == PlanKind.DayAhead);

    /// <summary>Without the hourly ones.</summary>
    public IEnumerable<Plan> SpecialPlans => DayAheads.Where(plan => plan.Reason != "rolling");

    public IEnumerable<Plan> Redispatches => Desk.Plans.Where(plan => plan.Kind == PlanKind.Redispatch);

    public UnitReading this[string unitId] => Simulator.Truth().Units[Grid.Units.Index().Single(unit => unit.Item.Id == unitId).Index];

    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(Ems))]
    public void Restart(EmsSettings? settings = null) =>
        Ems = new Controller(Grid, settings ?? new EmsSettings(), Desk, this, NullLogger<Controller>.Instance);

    public void Advance(double minutes) => _field.AdvanceTo(Simulator.Time.AddMinutes(minutes), Cancellation);

    /// <summary>Lets the EMS act now, and then after each step.</summary>
    public async Task RunAsync(int minutes = 0, int stepMinutes = 1)
    {
        for (var minute = 0; minute <= minutes; minute += stepMinutes)
        {
            Advance(minute == 0 ? 0 : stepMinutes);
            await Ems.SettleAsync(Cancellation);
        }
    }

    /// <summary>One step as on a running clock, which waits for no plan.</summary>
    public async Task StepAsync()
    {
        await Ems.CheckInAsync(Cancellation);
        await Ems.StepAsync(Cancellation);
        await Ems.CheckInAsync(Cancellation);
    }

    public void Disturb(DisturbanceType type, string target = "", double size = 0, double minutes = 0) =>
        Assert.Null(Simulator.Disturb(new Disturbance(type, target, size, minutes)));

    /// <summary>An order from an operator, who has taken the element over.</summary>
    public void TakeOver(string tag, double value)
    {
        Desk.LockedTags.Add(tag);
        Assert.Null(new DirectScada(Grid, _field).Operate(new Command { Tag = tag, Value = value }));
    }

    public void AssertServed()
    {
        Assert.Equal(0, Simulator.Totals.ShedMwh);
        Assert.InRange(Simulator.Totals.Frequency.MinHz, 49.8, 50);
        Assert.InRange(Simulator.Totals.Frequency.MaxHz, 50, 50.2);
    }

    public async Task<FreshOutlook> GetAsync(Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var farms = Simulator.Truth().Farms;
        if (horizon.PeriodCount > 4)
        {
            await (PlanFault is null ? PlanGate.WaitAsync(cancellation) : Task.FromException(PlanFault));
        }
        else
        {
            DuringRedispatch?.Invoke();
            DuringRedispatch = null;
        }

        var total = SmallGrid.Wind(
            horizon, OutlookIsBroken ? study with { GammaLsl = 0.4 } : study, farms.Sum(farm => farm.AvailableMw),
                LowEdgeMw?.Invoke(study));
        double[][] byFarm = [.. farms.Select(farm => horizon.Periods.Select(_ => farm.AvailableMw).ToArray())];
        return ForecastIsDead
            ? throw new NoOutlookException("connection refused")
            : new FreshOutlook(total with { ForecastMw = byFarm, Scenarios = [new WindScenario("1", 1, byFarm)] }, !HasModel, []);
    }
}
