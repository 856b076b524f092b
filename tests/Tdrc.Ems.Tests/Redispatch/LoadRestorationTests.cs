namespace Tdrc.Ems.Tests;

public sealed class LoadRestorationTests
{
    [Fact]
    public void Load_comes_back_an_interval_late_and_shedding_that_moves_does_not_add_up()
    {
        var restoration = new LoadRestoration();
        double[] At(int minute, params double[] shedMw) => restoration.Lagging(SmallGrid.Start.AddMinutes(minute), shedMw);

        Assert.Equal([100, 0], At(0, 100, 0));
        Assert.Equal([25, 75], At(15, 0, 75));
        Assert.Equal([0, 75], At(30, 0, 0));
        Assert.Equal([0, 0], At(45, 0, 0));
    }
}
