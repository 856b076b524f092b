namespace Tdrc.Ems.Tests;

public sealed class OverloadWatchTests
{
    /// <summary>One branch's loading every five minutes, and the first minute at which it is urgent.</summary>
    [Theory]
    [InlineData(10, 1.1, 1.1, 1.1)]
    [InlineData(20, 1.01, 1.01, 1.01, 1.01, 1.01)]
    [InlineData(20, 1.01, 0.998, 1.01, 0.998, 0.998)]
    [InlineData(30, 1.01, 0.98, 1.01, 1.01, 1.01, 1.01, 1.01)]
    public void An_overload_becomes_urgent_sooner_when_it_is_not_slight(int minute, params double[] loadings) =>
        Assert.Equal(minute, FirstUrgentMinute([.. loadings.Select(loading => new[] { loading })]));

    [Fact]
    public void Each_branch_has_its_own_time() =>
        Assert.Equal(20, FirstUrgentMinute([1.1, 0.9], [1.1, 0.9], [0.9, 1.1], [0.9, 1.1], [0.9, 1.1]));

    [Fact]
    public void A_branch_is_overdue_in_time_for_one_more_dispatch_within_the_half_hour()
    {
        var watch = new OverloadWatch();
        watch.See(SmallGrid.Start, [0.9, 1.01]);
        watch.See(SmallGrid.Start.AddMinutes(20), [1.01, 1.01]);
        Assert.Empty(watch.Overdue);

        watch.See(SmallGrid.Start.AddMinutes(25), [1.01, 1.01]);

        Assert.Equal([1], watch.Overdue);
    }

    private static int? FirstUrgentMinute(params double[][] loadings)
    {
        var watch = new OverloadWatch();
        foreach (var (step, branches) in loadings.Index())
        {
            watch.See(SmallGrid.Start.AddMinutes(5 * step), branches);
            if (watch.IsUrgent)
            {
                return 5 * step;
            }
        }

        return null;
    }
}
