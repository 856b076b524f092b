using Tdrc.Cases;
using Tdrc.PowerFlow;
using static Tdrc.PowerFlow.MeasurementKind;

namespace Tdrc.Physics.Tests;

public sealed class BadDataTests
{
    private static readonly MeasurementKind[] Usual = [VoltagePu, InjectionMw, InjectionMvar, FromMw, FromMvar];

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.05)]
    public void Sound_meters_fail_a_test_about_as_often_as_stated(double rate)
    {
        const int Scans = 8000;
        var (grid, random) = (Metered.Mesh(4, busCount: 20), new Random(4));
        var exact = grid.Meters(Usual);
        var estimator = new StateEstimator(grid.Network, new EstimatorOptions { FalseAlarmRate = rate });

        var alarms = Enumerable.Range(0, Scans).Select(_ => estimator.Estimate(Metered.Noisy(exact, random)))
            .Count(estimate => !estimate.IsConsistent || Rejected(estimate).Length > 0 || estimate.CorrectedBranches.Length > 0);

        TestContext.Current.TestOutputHelper?.WriteLine($"{alarms} of {Scans}");
        Assert.InRange(alarms, 0.7 * rate * Scans, 1.25 * rate * Scans);
    }

    [Fact]
    public void Any_one_meter_that_is_off_by_twenty_sigma_is_the_one_rejected()
    {
        var (grid, random) = (Metered.Mesh(5), new Random(5));
        var exact = grid.Meters(Usual);
        var options = new EstimatorOptions { FalseAlarmRate = 1e-6 };

        Assert.All(exact.Index(), bad =>
        {
            var meters = Metered.Noisy(exact, random);
            meters[bad.Index] = bad.Item with { Value = bad.Item.Value + (20 * bad.Item.Sigma) };
            var estimate = grid.Estimate(meters, options);
            Assert.Equal([bad.Index], Rejected(estimate));
            Assert.Equal(bad.Item.Value, estimate.Measurements[bad.Index].Estimate, 5 * estimate.Measurements[bad.Index].EstimateSigma);
        });
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(1000)]
    public void Several_gross_errors_at_once_are_all_found(double factor)
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var (grid, random) = (Metered.Mesh(seed, busCount: 20), new Random(seed));
            var meters = grid.Meters();
            int[] bad = [.. Enumerable.Range(0, meters.Length).Where(row => Math.Abs(meters[row].Value) > 12 * meters[row].Sigma)
                .OrderBy(_ => random.Next()).Take(3).Order()];
            Array.ForEach(bad, row => meters[row] = meters[row] with { Value = factor * meters[row].Value });

            var estimate = grid.Estimate(meters);

            Assert.Equal(bad, Rejected(estimate));
            Assert.Empty(estimate.CorrectedBranches);
            grid.AssertRecovered(estimate);
        }
    }

    [Fact]
    public void An_error_in_a_critical_meter_does_not_show_and_a_suspect_one_gives_way_to_the_forecast()
    {
        var grid =
            new Metered(new Network(100, [new(1, BusType.Reference), new(2, BusType.Load, 50, 10)], [new(1, 2, 0, 0.1)], [new(1, 0)]));
        var swapped = grid.Meter(FromMw, 0) with { Value = -50 };
        Measurement[] others = [grid.Meter(VoltagePu, 0), grid.Meter(FromMvar, 0), new(InjectionMw, 1, -48, 5, MeasurementSource.Forecast)];

        var believed = grid.Estimate([swapped, .. others]);
        var doubted = grid.Estimate([swapped with { Source = MeasurementSource.SuspectMeter }, .. others]);

        Assert.Equal(MeasurementStatus.Critical, believed.Measurements[0].Status);
        Assert.Equal(-50, believed.Flow.FromMw[0], 1e-4);
        Assert.Equal([0], Rejected(doubted));
        Assert.Equal(48, doubted.Flow.FromMw[0], 1e-4);
    }

    [Fact]
    public void A_bus_that_is_not_as_empty_as_the_network_says_loses_its_constraint_and_no_meter_is_blamed()
    {
        var grid = Metered.Mesh(6);
        var meters = grid.Meters(VoltagePu, FromMw, FromMvar, ToMw, ToMvar);

        var estimate = grid.Estimate([.. meters, new(InjectionMw, 4, 0, 0, MeasurementSource.Constraint)]);

        Assert.Equal([meters.Length], Rejected(estimate));
        grid.AssertRecovered(estimate);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_wrong_breaker_status_is_corrected_either_way_with_or_without_a_meter_on_its_branch(bool isMetered)
    {
        var whole = Metered.Mesh(7);
        var options = new EstimatorOptions { FalseAlarmRate = 1e-6 };
        int[] loaded = [.. Enumerable.Range(0, whole.Network.Branches.Count).Where(branch => Math.Abs(whole.Truth.FromMw[branch]) > 10)];
        Assert.True(loaded.Length > 8);

        foreach (var branch in loaded)
        {
            var opened = whole.WithOpen(branch);
            foreach (var (actual, reported) in new[] { (whole, opened), (opened, whole) })
            {
                var meters = actual.Meters(Usual).Where(meter => isMetered || meter.Kind < FromMw || meter.Element != branch);

                var estimate = reported.Estimate(Metered.Noisy(meters, new Random(branch)), options);

                Assert.Equal([branch], estimate.CorrectedBranches);
                Assert.Equal(actual == whole, estimate.BranchClosed[branch]);
                Assert.Empty(Rejected(estimate));
            }
        }
    }

    [Fact]
    public void A_feeder_that_has_gone_dead_behind_a_breaker_that_shows_closed_is_found()
    {
        Bus[] buses = [new(1, BusType.Reference), new(2, BusType.Load, 30, 5), new(3, BusType.Load, 20, 5), new(4, BusType.Load, 9, 1)];
        var whole = new Metered(new Network(100, buses, [new(1, 2, 0.01, 0.1), new(2, 3, 0.01, 0.1), new(3, 4, 0.01, 0.1)], [new(1, 0)]));
        var opened = whole.WithOpen(1);

        var estimate = whole.Estimate(opened.Meters(Usual));

        Assert.Equal([1], estimate.CorrectedBranches);
        Assert.Empty(Rejected(estimate));
        opened.AssertRecovered(estimate);
    }

    [Fact]
    public void A_flow_meter_that_lies_does_not_get_its_breaker_blamed()
    {
        var whole = Metered.Mesh(8);
        var opened = whole.WithOpen(0);
        static StateEstimate Reading(Metered grid, double mw) =>
            grid.Estimate([grid.Meter(FromMw, 0) with { Value = mw }, .. grid.Meters(Usual)
                .Where(meter => meter is not { Kind: >= FromMw, Element: 0 })]);

        StateEstimate[] estimates = [Reading(whole, 0), Reading(opened, 40)];

        Assert.All(estimates, estimate => Assert.Empty(estimate.CorrectedBranches));
        Assert.All(estimates, estimate => Assert.Equal([0], Rejected(estimate)));
    }

    [Fact]
    public void Meters_far_noisier_than_they_claim_are_not_made_to_look_consistent()
    {
        var grid = Metered.Mesh(9);
        var noisy = Metered.Noisy(grid.Meters(Usual), new Random(9));

        var estimate = grid.Estimate(noisy.Select(meter => meter with { Sigma = meter.Sigma / 50 }));

        Assert.True(estimate.Flow.Converged);
        Assert.False(estimate.IsConsistent);
    }

    private static int[] Rejected(StateEstimate estimate) => Metered.RowsThatAre(MeasurementStatus.Rejected, estimate);
}
