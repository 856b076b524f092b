using CsCheck;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems.Tests;

/// <summary>Two units of 40 to 200 MW that move 30 MW in a period: A at bus 1, and B at bus 2 with the load and the farm.</summary>
public sealed class RedispatcherTests
{
    private static readonly Unit A = SmallGrid.Unit("A", 1, 200, 20);
    private static readonly Unit B = SmallGrid.Unit("B", 2, 200, 30);
    private static readonly UnitStatus Off = new(UnitPhase.Off, 24, 0);

    [Fact]
    public void A_cheaper_unit_is_not_started_against_the_plan_even_while_others_are_chosen()
    {
        // The line is inside its margin, which makes the solver look at other units, and which one beside A cannot mend.
        var cheap = B with { Bus = 1, EnergyCostPerMwh = 1, NoLoadCostPerHour = 0, StartupCost = 0 };
        var request = Request(100, On(100), Off, ratingMw: 98) with { Plan = Plan("1111", "0000") };
        request = request with { Problem = request.Problem with { Units = [A, cheap], MarginMw = [5] } };

        Assert.Equal([new UnitOrder(null, 100, false), new UnitOrder(null, null, false)], Rounded(Solve(request)));
    }

    [Theory]
    [InlineData(15, null)]
    [InlineData(30, true)]
    [InlineData(75, true)]
    public void A_start_is_ordered_in_time_to_be_at_the_minimum_when_its_hour_begins(int minute, bool? run) =>
        Assert.Equal(run, Solve(Request(100, On(100), Off, minute: minute) with { Plan = Plan("1111", "0111") }).Orders[1].Run);

    [Theory]
    [InlineData(15, 100, null, 100.0)]
    [InlineData(30, 100, null, 70.0)]
    [InlineData(45, 70, null, 40.0)]
    [InlineData(60, 45, false, null)]
    [InlineData(60, 120, null, 90.0)]
    public void A_unit_is_ramped_down_to_its_stop_and_stops_late_rather_than_from_a_height(
        int minute, double mw, bool? run, double? setPointMw)
    {
        var result = Solve(Request(mw + 60, On(mw), On(60), minute: minute) with { Plan = Plan("1000", "1111") }, relaxB: true);

        Assert.Equal(new UnitOrder(run, setPointMw, false), Rounded(result)[0]);
    }

    [Fact]
    public void A_unit_that_could_not_be_back_in_time_is_not_stopped() =>
        Assert.Null(Solve(Request(140, On(100), On(40)) with { Plan = Plan("1111", "0111") }, relaxB: true).Orders[1].Run);

    [Theory]
    [InlineData(90, 24, null)]
    [InlineData(0, 24, true)]
    [InlineData(0, 0.5, null)]
    public void An_extra_unit_is_started_when_the_band_is_not_covered_and_its_down_time_is_served(double lowMw, double hoursOff, bool? run)
    {
        var result = Solve(Request(280, On(180), Off with { HoursInState = hoursOff }, windMw: 100, lowMw: lowMw));

        Assert.Equal((run, run ?? false), (result.Orders[1].Run, result.Orders[1].IsOffPlan));
        Assert.Equal(0, ShedMw(result));
    }

    [Fact]
    public void A_unit_that_is_needed_stays_on_past_its_planned_stop() => Assert.Equal(
        new UnitOrder(null, 50, true), Rounded(Solve(Request(250, On(200), On(50)) with { Plan = Plan("1111", "0000") }))[1]);

    [Fact]
    public void Load_is_shed_by_just_what_the_units_cannot_reach()
    {
        var result = Solve(Request(200, On(100), new UnitStatus(UnitPhase.Tripped, 0, 0)));

        Assert.Equal(130, result.Orders[0].SetPointMw!.Value, 4);
        Assert.Equal(70, ShedMw(result), 4);
        Assert.True(result.LacksPower);
    }

    [Fact]
    public void Wind_is_curtailed_by_just_what_the_units_cannot_make_room_for() =>
        Assert.Equal(70, Solve(Request(150, On(40), On(40), windMw: 100)).Result.Schedule!.Farms[0].ScheduledMw[0], 4);

    [Fact]
    public void A_unit_is_stopped_when_the_minimum_outputs_pass_the_load() =>
        Assert.Equal(1, Solve(Request(60, On(40), On(40))).Orders.Count(order => order is { Run: false, IsOffPlan: true }));

    [Theory]
    [InlineData(104, true, 0)]
    [InlineData(108, false, 0)]
    [InlineData(108, true, 3)]
    [InlineData(120, false, 20)]
    public void Load_is_shed_for_a_heavy_or_an_urgent_overload_but_not_for_the_margin(double loadMw, bool isUrgent, double shedMw)
    {
        var request = Request(loadMw, On(loadMw), new UnitStatus(UnitPhase.Tripped, 0, 0), ratingMw: 100);

        var result = Solve(request with { Problem = request.Problem with { MarginMw = [5] }, IsReliefUrgent = isUrgent });

        Assert.Equal(shedMw, ShedMw(result), 4);
        Assert.Equal((shedMw > 0, false), (result.IsRelief, result.LacksPower));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(30, null)]
    public void A_planned_start_is_called_off_when_its_mvar_would_overload_a_line(double deratingMw, bool? run)
    {
        var request = Request(90, On(90), Off, ratingMw: 100) with { Plan = Plan("1111", "1111") };
        var problem = request.Problem with { Units = [A, B with { Bus = 1 }], Deratings = [new Derating(0, 1, WhenOn: true, deratingMw)] };

        var result = Solve(request with { Problem = problem });

        Assert.Equal((run, run is null), (result.Orders[1].Run, result.Orders[1].IsOffPlan));
        Assert.Equal(0, ShedMw(result));
    }

    [Fact]
    public void The_others_are_dispatched_around_a_held_unit() => Assert.Equal(
        [new UnitOrder(null, null, false), new UnitOrder(null, 120, false)],
            Rounded(Solve(Request(220, On(100) with { IsHeld = true }, On(100)))));

    [Fact]
    public void A_planned_outage_stops_a_needed_unit_and_a_must_run_unit_starts_with_no_plan()
    {
        var request = Request(60, On(60), Off);
        Unit[] units = [A with { Outages = [new PlannedOutage(SmallGrid.Start, SmallGrid.Start.AddDays(1))] }, B with { MustRun = true }];

        Assert.Equal(
            [false, true], Solve(request with { Problem = request.Problem with { Units = units } }).Orders.Select(order => order.Run));
    }

    [Fact]
    public void There_is_always_an_answer_and_its_orders_can_be_followed()
    {
        var status = Gen.Select(Gen.Enum<UnitPhase>(), Gen.Double[0, 5], Gen.Double[0, 1], Gen.Int[0, 4], (phase, hours, share, held) =>
            new UnitStatus(phase, hours,
                share * phase switch { UnitPhase.On or UnitPhase.Stopping => 200, UnitPhase.Starting => 40, _ => 0 }, held == 0));
        var row = Gen.Char["01"].Array[4].Select(hours => new string(hours));
        var requests = Gen.Select(Gen.Double[0, 600], status, status, Gen.Double[0, 100], Gen.Double[10, 300], Gen.Int[0, 7], row, row,
            (loadMw, a, b, windMw, ratingMw, quarter, planA, planB) =>
                Request(loadMw, a, b, windMw, ratingMw: ratingMw, minute: 15 * quarter) with { Plan = Plan(planA, planB) });
        var random = new PCG(1, 7);
        for (var trial = 0; trial < 200; trial++)
        {
            var request = requests.Generate(random, null, out _);
            var orders = Solve(request).Orders;

            Assert.Equal(2, orders.Count);
            foreach (var (unit, order) in request.Units.Zip(orders))
            {
                Assert.True(!unit.IsHeld || order is { Run: null, SetPointMw: null });
                Assert.True(order.Run is not true || unit is { Phase: UnitPhase.Off, HoursInState: > 1.69 });
                Assert.True(order.Run is not false || unit is { Phase: UnitPhase.On, HoursInState: > 1.94, OutputMw: < 70.01 });
                Assert.True(order.SetPointMw is not { } mw || Math.Abs(mw - Math.Max(40, unit.OutputMw)) < 30.01);
            }
        }
    }

    private static UnitStatus On(double mw) => new(UnitPhase.On, 24, mw);

    private static CommitmentPlan Plan(params string[] hours) =>
        new(SmallGrid.Start, TimeSpan.FromHours(1), [.. hours.Select(row => row.Select(hour => hour == '1').ToArray())]);

    private static RedispatchRequest Request(
        double loadMw, UnitStatus a, UnitStatus b, double windMw = 0, double? lowMw = null, double ratingMw = 1000, int minute = 0)
    {
        var network =
            new Network(100, [new Bus(1, BusType.Reference), new Bus(2, BusType.Load, 1)], [new Branch(1, 2, 0, 0.1, 0, ratingMw)], []);
        var horizon = new Timeframe(SmallGrid.Start.AddMinutes(minute), TimeSpan.FromMinutes(15), 4);
        var problem = new DispatchProblem
        {
            Network = network,
            Units = [A, B],
            Farms = [new Farm("W", 2, 100)],
            LoadMw = [new double[4], [loadMw, loadMw, loadMw, loadMw]],
            Outlook = SmallGrid.Wind(horizon, new StudySettings(), windMw, lowMw),
        };
        return new RedispatchRequest(problem, [a, b], Plan: null);
    }

    /// <param name="relaxB">Lets B move at any rate, so that it can make up for whatever A does.</param>
    private static RedispatchResult Solve(RedispatchRequest request, bool relaxB = false) => Redispatcher.Solve(
        relaxB ? request with { Problem = request.Problem with { Units = [A, B with { RampMwPerHour = double.PositiveInfinity }] } }
            : request,
        new SolveOptions { Threads = 1, Prices = false },
        TestContext.Current.CancellationToken);

    private static UnitOrder[] Rounded(RedispatchResult result) =>
        [.. result.Orders.Select(order => order with { SetPointMw = order.SetPointMw is { } mw ? Math.Round(mw, 4) : null })];

    private static double ShedMw(RedispatchResult result) => result.Result.Schedule!.Violations
        .Where(violation => violation is { Kind: ViolationKind.Shed, Period: 0, Scenario: null }).Sum(violation => violation.Mw);
}
