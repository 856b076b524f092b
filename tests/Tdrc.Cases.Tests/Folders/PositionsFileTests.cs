namespace Tdrc.Cases.Tests;

public sealed class PositionsFileTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public void Positions_are_optional_and_may_leave_buses_out()
    {
        Assert.Empty(_case.Load().Positions);
        Assert.Equal([new BusPosition(2, -3.5, 51)], _case.With("positions.csv", "bus,x,y\n2,-3.5,51\n").Load().Positions);
    }

    [Theory]
    [InlineData("9,0,0", "line 3, column bus: bus 9 is not in the network")]
    [InlineData("1,5,5", "line 3, column bus: bus 1 has a position already, on line 2")]
    public void A_bad_row_is_named_with_its_cause(string row, string message) =>
        Assert.Equal([$"positions.csv, {message}"], _case.With("positions.csv", $"bus,x,y\n1,0,0\n{row}\n").Problems());
}
