using Tdrc.Scada.Alarms;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Alarms;

public sealed class CoverTests(Peers peers)
{
    [Fact]
    public async Task An_EMS_condition_is_covered_only_while_another_alarm_tells_of_it()
    {
        await using var rig = await StartAsync(peers);
        var alarms = rig.Get<AlarmList>();
        string[] Annunciated(params string[] keys)
        {
            rig.Get<EmsDesk>().CheckIn("ems", new EmsStatus { Conditions = { keys.Select(key => new EmsCondition { Key = key }) } });
            return [.. alarms.All.Where(alarm => alarm is { IsAnnunciated: true, IsAcknowledged: false }).Select(alarm => alarm.Key)
                .Where(key => key.StartsWith("ems.", StringComparison.Ordinal))];
        }

        rig.Feed(At(0, Tags.BranchMw(171), 260), At(0, Tags.ShedMw, 5));
        Assert.Empty(Annunciated("overload.171", "shedding"));
        Assert.Empty(Annunciated());
        Assert.DoesNotContain(alarms.All, alarm => alarm.Key.StartsWith("ems.", StringComparison.Ordinal));
        Assert.Empty(Annunciated("overload.171"));

        // With its meter gone, only the estimate shows the overload.
        rig.Feed(At(1, Tags.BranchMw(171), 260, QualityFlag.Invalid));
        rig.Wall.Skip(TimeSpan.FromSeconds(31));
        Assert.Equal(["ems.overload.171"], Annunciated("overload.171"));
        alarms.Acknowledge("test", "ems.overload.171");
        Assert.Equal(["ems.n-1.branch.7.overload.9"], Annunciated("n-1", "n-1.branch.7.overload.9"));
    }
}
