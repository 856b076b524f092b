using System.Numerics;
using Tdrc.Cases;
using Tdrc.Scada.ControlRoom.Layout;

namespace Tdrc.Scada.Tests.Browser;

public sealed class LayoutTests
{
    [Theory]
    [InlineData("demo")]
    [InlineData("cases/sg126")]
    [InlineData("networks/pglib_opf_case1354_pegase.m")]
    public async Task Buses_keep_apart_and_lines_keep_clear_of_those_that_they_do_not_join(string source)
    {
        var grid = source == "demo" ? Grid with { Positions = [] }
            : source.EndsWith(".m", StringComparison.Ordinal) ? MatpowerImport.Read(ReferenceData.PathOf(source), farmCount: 0).Grid
            : CaseFolder.Load(ReferenceData.PathOf(source));

        await AssertClearAsync(grid);
    }

    [Fact]
    public async Task Given_positions_are_kept_with_north_up_and_a_bus_without_one_lies_by_its_neighbours()
    {
        var (grid, unplaced) = (Grid, Grid.Positions[40]);
        var (west, east) = (grid.Positions.MinBy(at => at.X)!, grid.Positions.MaxBy(at => at.X)!);
        var (south, north) = (grid.Positions.MinBy(at => at.Y)!, grid.Positions.MaxBy(at => at.Y)!);

        var whole = await AssertClearAsync(grid);
        var partial = await AssertClearAsync(grid with { Positions = [.. grid.Positions.Except([unplaced])] });

        Vector2 Share(Placement placement, BusPosition bus) => placement.Centres[$"bus.{bus.Bus}"] / placement.Size;
        Assert.All([Share(whole, west).X, Share(whole, north).Y], share => Assert.InRange(share, 0, 0.15));
        Assert.All([Share(whole, east).X, Share(whole, south).Y], share => Assert.InRange(share, 0.85, 1));
        Assert.InRange(Vector2.Distance(Share(whole, unplaced), Share(partial, unplaced)), 0, 0.2);
    }

    private static async Task<Placement> AssertClearAsync(GridCase grid)
    {
        var placement = await new GridLayout(grid).PlacementAsync(Stop);
        var buses = grid.Network.Buses.Select(bus => (bus.Id, At: placement.Centres[$"bus.{bus.Id}"])).ToList();
        Assert.DoesNotContain(buses, bus => buses.Exists(
            other => other.Id != bus.Id && Vector2.Distance(other.At, bus.At) < GridLayout.BusGap - 0.01));
        Assert.Empty(
            from line in grid.Network.Branches.Zip(placement.Routes)
            from segment in line.Second.Segments
            from bus in buses
            where Geometry.Distance(bus.At, segment.From, segment.To) < Router.Clearance - 0.01
            where bus.Id != line.First.FromBus && bus.Id != line.First.ToBus
            select (line.First.FromBus, line.First.ToBus, bus.Id));
        return placement;
    }
}
