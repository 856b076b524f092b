using Microsoft.Extensions.Time.Testing;
using Tdrc.Cases;
using Tdrc.Gateway.Outside;
using Tdrc.Hosting;
using Tdrc.Simulation;

namespace Tdrc.Telecontrol.Tests.Gateway;

public sealed class OutsideTests : IDisposable
{
    private static readonly GridCase Demo = DemoGrid.Create();

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_listed_tag_leaves_its_RTU_a_listed_power_makes_its_element_external_and_a_feed_does_neither()
    {
        var list = Read("a,farm.W4.p_mw,,36\na,farm.W4.q_mvar,,36\na,bus.3.load_mw,,\na,farm.W6.cap_mw,,50\na,farm.W10.p_mw,feed,50");

        Assert.Equal(
            [new(ExternalKind.Farm, 0, MeasuresMvar: true), new ExternalElement(ExternalKind.Load, 2)],
            list.Externals.Select(external => external.Element));
        Assert.Equal(
            ["farm.W10.p_mw"],
            list.SimulatedPoints.Select(point => point.Tag).Intersect(["farm.W4.p_mw", "farm.W6.cap_mw", "farm.W10.p_mw"]));
    }

    [Theory]
    [InlineData("a,farm.W5.p_mw,,36", "column tag: the case has no")]
    [InlineData("a,lab.hz,feed,50", "is not simulated")]
    [InlineData("a,system.frequency_hz,,50", "give the row the role feed")]
    [InlineData("a,farm.W4.cap_mw,measurement,", "is a control")]
    public void A_row_that_would_leave_the_loop_open_is_named_with_its_line(string row, string message)
    {
        var fault = Assert.Throws<InputException>(() => Read(row));

        Assert.Contains("points.csv, line 2", fault.Message);
        Assert.Contains(message, fault.Message);
    }

    [Theory]
    [InlineData("farm.W4.p_MW", "did you mean 'farm.W4.p_mw'?")]
    [InlineData("Farm.W4.p_mw", "did you mean 'farm.W4.p_mw'?")]
    [InlineData("fram.W4.p_mw", "did you mean 'farm.W4.p_mw'?")]
    [InlineData("farm.W4.q_Mvar", "did you mean 'farm.W4.q_mvar'?")]
    [InlineData("farm.W4.p_kw", "to become 'farm.W4.p_mw'")]
    [InlineData("bus.5.p_mw", "did you mean 'bus.5.load_mw'?")]
    [InlineData("bus.5.q_mvar", "did you mean 'bus.5.load_mvar'?")]
    public void A_tag_that_just_misses_one_of_the_grids_is_taken_with_a_note(string tag, string hint)
    {
        var list = Read($"a,{tag},,36");

        Assert.Empty(list.Externals);
        Assert.Contains("points.csv, line 2", Assert.Single(list.Notes));
        Assert.EndsWith(hint, list.Notes[0]);
    }

    [Fact]
    public void Tags_of_the_users_own_get_no_note()
    {
        string[] tags = ["farm.W4.p_mw", "farm.W4.q_mvar", "farm.W4.p_kw", "farm.W4.gearbox_c", "bench.p_mw", "rtu.a.lost", "power"];

        Assert.Empty(Read(string.Join('\n', tags.Select(tag => $"a,{tag},,36"))).Notes);
    }

    [Fact]
    public void One_unit_must_stay_simulated() => Assert.Contains(
        "leave one simulated",
        Assert.Throws<InputException>(() => Read(string.Join('\n', Demo.Units.Select(unit => $"a,unit.{unit.Id}.p_mw,,36")))).Message);

    [Theory]
    [InlineData(null, "no good value of farm.W4.p_mw comes")]
    [InlineData(3000.0, "check the row's scale")]
    public void Without_a_credible_power_an_element_holds_then_trips_and_returns_when_it_is_heard(double? mw, string cause)
    {
        var wall = new FakeTimeProvider();
        var watch = new ExternalWatch(Read("a,farm.W4.p_mw,,36").Externals[0], TimeSpan.FromSeconds(10), wall);
        Dictionary<string, double> good = new() { ["farm.W4.p_mw"] = 30 };
        Dictionary<string, double> bad = mw is { } value ? new() { ["farm.W4.p_mw"] = value } : [];
        Assert.Equal(new ExternalReading(30), watch.Hear(good));
        Assert.Null(watch.Fault);

        wall.Advance(TimeSpan.FromSeconds(11));
        Assert.Null(watch.Hear(bad));
        Assert.False(watch.TakeTrip());
        Assert.Contains("holds its last power", watch.Fault?.Message);

        wall.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal([true, false], [watch.TakeTrip(), watch.TakeTrip()]);
        Assert.Matches($"has tripped: .*{cause}", watch.Fault?.Message);

        Assert.Equal(new ExternalReading(30), watch.Hear(good));
        Assert.Null(watch.Fault);
    }

    private OutsideList Read(string rows) =>
        new(Demo, new PlatformSettings { OutsidePoints = _folder.Write("points.csv", $"link,tag,role,type\n{rows}") });
}
