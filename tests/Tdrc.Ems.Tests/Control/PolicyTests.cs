using Tdrc.Dispatch;
using Tdrc.Operations.Studies;

namespace Tdrc.Ems.Tests;

public sealed class PolicyTests
{
    private static readonly ClosedLoop Study = new(SmallGrid.Create(swingMw: 50), SmallGrid.Start.AddHours(30), TimeSpan.FromHours(2));

    [Fact]
    public async Task A_policy_that_takes_every_proposal_costs_what_the_ems_does()
    {
        var own = await Study.RunAsync(Loop.Cancellation);
        var taken = await (Study with { Policy = new Policy(situation => situation.Propose()) }).RunAsync(Loop.Cancellation);

        Assert.Equal(own.Cost, taken.Cost);
    }

    [Fact]
    public async Task A_policys_own_orders_reach_the_grid()
    {
        // The dearest running unit flat out, and the cheapest at its minimum.
        Order[] orders = [new(OrderKind.UnitSetPoint, 3, 200), new(OrderKind.UnitSetPoint, 0, 40)];

        var own = await Study.RunAsync(Loop.Cancellation);
        var wasteful = await (Study with { Policy = new Policy(_ => orders) }).RunAsync(Loop.Cancellation);

        Assert.True(wasteful.Cost > 1.2 * own.Cost);
    }

    [Theory]
    [InlineData(0.5, "0100", "0000", false)]
    [InlineData(2.5, "0000", "0010", false)]
    [InlineData(1.5, "0000", "0111", true)]
    [InlineData(2.5, "0000", "0001", true)]
    public void A_start_is_an_emergency_unless_the_first_plan_had_it_or_the_one_in_force_an_hour_earlier(
        double startHour, string first, string second, bool isEmergency)
    {
        var log = new RunLog
        {
            Plans = { Plan(0, first), Plan(1, second), Plan(2, "1111") },
            Starts = { (SmallGrid.Start.AddHours(startHour), 0) }
        };

        Assert.Equal(isEmergency, log.EmergencyStarts.Any());

        static PlanRecord Plan(int hour, string on)
        {
            var made = SmallGrid.Start.AddHours(hour);
            var commitment = new CommitmentPlan(made, TimeSpan.FromHours(1), [[.. on.Select(period => period == '1')]]);
            var announcement = new Announcement(commitment, made, IsFallback: false, new Outages([], []));
            return new PlanRecord(announcement, "", IsProposed: false, DispatchStatus.Optimal, 0, 0, [], new("", 0, 0, [], []));
        }
    }

    private sealed class Policy(Func<Situation, IReadOnlyList<Order>> decide) : IPolicy
    {
        public Task<IReadOnlyList<Order>> DecideAsync(Situation situation, CancellationToken cancellation) =>
            Task.FromResult(decide(situation));
    }
}
