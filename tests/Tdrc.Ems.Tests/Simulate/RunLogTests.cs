using Tdrc.Dispatch;
using Tdrc.Operations.Studies;

namespace Tdrc.Ems.Tests;

public sealed class RunLogTests
{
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
}
