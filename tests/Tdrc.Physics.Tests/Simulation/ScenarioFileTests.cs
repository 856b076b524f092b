using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class ScenarioFileTests
{
    private const string Header = "minute,kind,target,size,duration_minutes\n";

    [Fact]
    public void Rows_are_read_in_order_of_time() => Assert.Equal(
        [
            new(Tiny.Start.AddSeconds(90), new Disturbance(DisturbanceType.WindCollapse, "", 0.5, 20)),
            new(Tiny.Start.AddMinutes(30), new Disturbance(DisturbanceType.UnitTrip, "A")),
        ],
        Read(Header + "30,unit-trip,A,,\n1.5,wind_collapse,,0.5,20\n"));

    [Fact]
    public void A_row_may_give_its_time_in_full() =>
        Assert.Equal(Tiny.Start.AddHours(1), Assert.Single(Read("time,kind,target\n2030-01-01T02:00+01:00,Line trip,Most loaded\n")).Time);

    [Theory]
    [InlineData(Header + "5,unit-trip,Z,,", "line 2, column target")]
    [InlineData(Header + "5,line-trip,3,,", "from 1 to 2")]
    [InlineData(Header + "5,earthquake,,,", "line 2, column kind")]
    [InlineData(Header + "5,wind-collapse,W,80,", "line 2, column size")]
    [InlineData(Header + "5,load-step,2,,", "line 2, column size")]
    [InlineData(Header + "5,load-step,2,10,-1", "line 2, column duration_minutes")]
    [InlineData(Header + "-5,load-step,2,10,", "line 2, column minute")]
    [InlineData(Header + "5,rtu-outage,south,,", "not one of the RTUs: north")]
    [InlineData(Header + "5,meter-stuck,unit.Z.p_mw,,", "not the tag of a simulated meter")]
    [InlineData(Header + "5,meter-stuck,farm.W.q_mvar,,", "not the tag of a simulated meter")]
    [InlineData(Header + "5,meter-scaled,branch.1.breaker,-1,", "line 2, column kind")]
    [InlineData(Header + "5,meter-scaled,unit.A.p_mw,1,", "line 2, column size")]
    [InlineData(Header + "5,meter-offset,bus.2.v_pu,,", "line 2, column size")]
    [InlineData(Header + "5,breaker-misreport,3,,", "from 1 to 2")]
    [InlineData("time,kind,target\n2029-12-31T23:00Z,unit-trip,A", "before the simulation's start")]
    [InlineData("kind,target\nunit-trip,A", "needs either a column")]
    public void A_fault_names_its_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message);

    private static IReadOnlyList<ScheduledDisturbance> Read(string text)
    {
        using var folder = new TempFolder();
        var grid = Tiny.Case(500, Tiny.Unit("A", 1000, 500)).WithFarm(100, 10);
        return ScenarioFile.Read(folder.Write("scenario.csv", text), grid, Tiny.Start, ["north"]);
    }
}
