using Tdrc.Cases;
using Tdrc.Operations.Studies;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class PolicyTests
{
    private static readonly ClosedLoop Study = new(SmallGrid.Create(swingMw: 150), SmallGrid.Start.AddHours(28), TimeSpan.FromHours(3));

    public static TheoryData<string, Func<Situation, Answer>> WrongAnswers => new()
    {
        { "it failed: no idea", _ => throw new InvalidOperationException("no idea") },
        { "its answer is null", _ => null! },
        { "index 9", _ => Ordering(new Order(OrderKind.UnitSetPoint, 9, 100)) },
        { "Old.setpoint_mw takes 0 to 200, not 900", _ => Ordering(new(OrderKind.UnitRun, 0, 0), new(OrderKind.UnitSetPoint, 1, 900)) },
        { "not NaN", _ => Ordering(new Order(OrderKind.BusShed, 2, double.NaN)) },
        { "takes 0 or 1", _ => Ordering(new Order(OrderKind.UnitRun, 0, 0.5)) },
        { "takes 0.9 to 1.1", _ => Ordering(new Order(OrderKind.UnitVoltage, 0, 1.15)) },
        { "farm.W.cap_mw twice", _ => Ordering(new(OrderKind.FarmCap, 0, 1), new(OrderKind.FarmCap, 0, 2)) },
        { "gamma_lsl must", _ => new Answer { Settings = new() { GammaLsl = 0.7 } } },
        { "farm W is not from 0 to 100 MW", now => new Answer { Outlook = Steady(now.State.Time, 4, 101) } },
        { "which has passed", now => new Answer { Outlook = Steady(now.State.Time.AddHours(-4), 4, 10) } },
        { "add up to 0.5", now => new Answer { Outlook = Steady(now.State.Time, 1, 10) with { Scenarios = [new("1", 0.5, [[10]])] } } },
    };

    [Fact]
    public async Task A_policy_that_takes_or_repeats_every_proposal_costs_what_the_ems_does()
    {
        var repeating = new Policy(async (situation, _) => new Answer { Orders = await situation.ProposeAsync() });

        var own = await Study.RunAsync(Loop.Cancellation);

        Assert.Equal(own.Cost, (await (Study with { Policy = new Policy(_ => Answer.Proposal) }).RunAsync(Loop.Cancellation)).Cost);
        Assert.Equal(own.Cost, (await (Study with { Policy = repeating }).RunAsync(Loop.Cancellation)).Cost);
    }

    [Fact]
    public async Task A_setting_that_a_policy_always_gives_is_that_setting_from_the_first_plan_on()
    {
        var steered = Study with { Policy = new Policy(_ => new Answer { Settings = new() { FixedReserveMw = 400 } }) };

        var cost = (await steered.RunAsync(Loop.Cancellation)).Cost;

        Assert.Equal((await (Study with { Settings = new() { FixedReserveMw = 400 } }).RunAsync(Loop.Cancellation)).Cost, cost);
        Assert.True(cost > 1.02 * (await Study.RunAsync(Loop.Cancellation)).Cost);
    }

    [Fact]
    public async Task A_policy_sees_no_wind_record()
    {
        int? rows = null;
        var watcher = new Policy(situation =>
        {
            rows = situation.Grid.Wind.RowCount;
            return Ordering();
        });

        await (Study with { Policy = watcher, Length = TimeSpan.FromMinutes(1) }).RunAsync(Loop.Cancellation);

        Assert.Equal(0, rows);
    }

    [Fact]
    public async Task A_policys_own_orders_reach_the_grid_and_nothing_is_solved_for_it()
    {
        var loop = new Loop();
        loop.Ems.Policy = new Policy(_ => Ordering(new(OrderKind.UnitSetPoint, 3, 170), new(OrderKind.UnitSetPoint, 0, 40)));

        await loop.RunAsync(minutes: 70, stepMinutes: 5);

        Assert.Equal((170, 40), (loop["Local"].TargetMw, loop["Base"].TargetMw));
        Assert.Empty(loop.Desk.Plans);
        Assert.Empty(loop.Alarms);
    }

    [Fact]
    public async Task A_policys_risk_level_is_planned_for_and_is_not_kept_as_an_operators()
    {
        var loop = new Loop();
        loop.Ems.Policy = new Policy(_ => new Answer { Settings = new() { GammaLsl = 0.2 } });
        await loop.RunAsync();
        Assert.Equal("0.2", loop.DayAheads.Single().Inputs.Study["gamma_lsl"]);

        loop.Restart();
        await loop.RunAsync(minutes: 60, stepMinutes: 15);

        Assert.Equal("0.025", loop.DayAheads.Last().Inputs.Study["gamma_lsl"]);
    }

    [Fact]
    public async Task A_policys_outlook_is_dispatched_on_as_far_as_it_reaches()
    {
        var loop = new Loop();
        DayPlan? plan = null;
        loop.Ems.Journal.PlanMade += made => plan = made;
        loop.Ems.Policy = new Policy(now => new Answer { Outlook = Steady(now.State.Time, hours: 2, mw: 5) });

        await loop.RunAsync();

        // The EMS's own outlook is 50 MW, within 10.
        var outlook = plan!.Operation.Problem.Outlook;
        Assert.Equal([5, 5, 50], outlook.ForecastMw[0].Take(3));
        Assert.Equal([5, 5, 50], outlook.Scenarios[0].WindMw[0].Take(3));
        Assert.Equal([0, 0, 40], outlook.Band!.LowMw.Take(3));
        Assert.Equal([15, 15, 60], outlook.Band.HighMw.Take(3));
    }

    [Theory]
    [MemberData(nameof(WrongAnswers), DisableDiscoveryEnumeration = true)]
    public async Task A_wrong_answer_is_set_aside_whole_with_an_alarm_until_the_next_good_one(string cause, Func<Situation, Answer> wrong)
    {
        var (own, loop) = (new Loop(), new Loop());
        string? told = null;
        loop.Ems.Policy = new Policy(situation => (told = situation.LastFault) is null ? wrong(situation) : Answer.Proposal);

        await own.RunAsync();
        await loop.RunAsync();

        Assert.Equal(own.Desk.Commands, loop.Desk.Commands);
        Assert.Contains(cause, loop.Desk.Status.Conditions.Single(condition => condition is { Key: "policy", Urgent: true }).Message);
        await loop.RunAsync(minutes: 15, stepMinutes: 15);
        Assert.Contains(cause, told);
        Assert.Empty(loop.Alarms);
    }

    [Fact]
    public async Task A_policy_may_not_order_what_an_operator_has_taken_over()
    {
        var loop = new Loop();
        loop.TakeOver(Tags.UnitSetPointMw("Base"), 120);
        loop.Ems.Policy = new Policy(_ => Ordering(new Order(OrderKind.UnitSetPoint, 0, 40)));

        await loop.RunAsync();

        Assert.Equal(120, loop["Base"].TargetMw);
        Assert.Contains("policy", loop.Alarms);
    }

    [Fact]
    public async Task A_policy_that_hangs_is_replaced_and_gets_no_work_done_afterwards()
    {
        var loop = new Loop(settings: new EmsSettings { PolicyTimeLimitSeconds = 0.05 });
        var asked = new TaskCompletionSource<Situation>();
        loop.Ems.Policy = new Policy((situation, _) =>
        {
            asked.TrySetResult(situation);
            return new TaskCompletionSource<Answer>().Task;
        });

        await loop.RunAsync();

        Assert.Contains("no answer in 0.05 s", loop.Desk.Status.Conditions.Single(condition => condition.Key == "policy").Message);
        Assert.Single(loop.Redispatches);
        var late = await asked.Task;
        await Assert.ThrowsAsync<OperationCanceledException>(() => late.ProposeAsync());
    }

    [Theory]
    [InlineData("""{"answer": {"order": {}}}""", "at 'answer.order'")]
    [InlineData("""{"answer": {"orders": {"unit.Base.setpoint": 50}}}""", "'unit.Base.setpoint' is no")]
    [InlineData("""{"answer": {"orders": {"branch.1.close": 0}}}""", "'branch.1.close' is no")]
    [InlineData("""{"answer": {"orders": {"unit.Base.run": "on"}}}""", "unit.Base.run")]
    [InlineData("""{"answer": {"settings": {"band": "wide"}}}""", "answer.settings.band")]
    [InlineData("""{"answer": {"outlook": {"start": "2024-03-01", "period_minutes": 60, "forecast_mw": {}}}}""", "lacks farm W")]
    [InlineData("""{"answer": {"outlook": {"start": "soon", "period_minutes": 60, "forecast_mw": {"W": [1]}}}}""", "outlook's start")]
    [InlineData("""{"ask": "proposal", "answer": {"settings": {"beta": 2}}}""", "beta must")]
    [InlineData("""{"error": "KeyError: 'G1'"}""", "it failed: KeyError")]
    [InlineData("hello", "its start")]
    public async Task A_remote_policys_bad_reply_is_named_in_its_own_words(string reply, string cause)
    {
        var loop = new Loop();
        loop.Ems.Policy = new RemotePolicy(new FixedReply(reply));

        await loop.RunAsync();

        var message = loop.Desk.Status.Conditions.Single(condition => condition.Key == "policy").Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("Tdrc.", message);
    }

    private static Answer Ordering(params Order[] orders) => new() { Orders = orders };

    private static Outlook Steady(DateTimeOffset start, int hours, double mw) => new()
    {
        Start = start,
        Period = TimeSpan.FromHours(1),
        PeriodCount = hours,
        ForecastMw = [[.. Enumerable.Repeat(mw, hours)]],
        Scenarios = [],
    };

    private sealed class FixedReply(string reply) : IPolicyLink
    {
        public Task<string> ExchangeAsync(string message, CancellationToken cancellation) => Task.FromResult(reply);
    }
}
