using MathNet.Numerics.LinearAlgebra;
using Tdrc.Cases;
using Tdrc.PowerFlow;
using static Tdrc.PowerFlow.MeasurementKind;

namespace Tdrc.Physics.Tests;

public sealed class EstimatorTests
{
    [Fact]
    public void Noise_free_meters_give_the_state_exactly_from_any_placement_that_is_observable()
    {
        var observable = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var (grid, random) = (Metered.Mesh(seed), new Random(seed));
            Measurement[] meters = [.. grid.Meters().Where(_ => random.NextDouble() < 0.55)];

            var estimate = grid.Estimate([.. meters, .. NetworkPriors.ZeroInjections(grid.Network, meters)]);

            if (estimate.UnobservableBuses.IsEmpty)
            {
                observable++;
                grid.AssertRecovered(estimate);
                Assert.InRange(estimate.Objective, 0, 1e-6);
                Assert.Empty(Metered.RowsThatAre(MeasurementStatus.Rejected, estimate));
            }
        }

        Assert.InRange(observable, 200, 299);
    }

    [Theory]
    [InlineData("pglib_opf_case89_pegase.m")]
    [InlineData("pglib_opf_case118_ieee.m")]
    [InlineData("pglib_opf_case1354_pegase.m")]
    public void Published_networks_are_recovered_from_flows_or_from_injections_alone(string file)
    {
        var grid = new Metered(NetworkFile.Read(ReferenceData.PathOf($"networks/{file}")));
        Measurement[][] placements =
            [grid.Meters(), [.. grid.Meters(ToMw, ToMvar), grid.Meter(VoltagePu, 0)], grid.Meters(VoltagePu, InjectionMw, InjectionMvar)];

        Assert.All(placements, meters =>
        {
            var estimate = grid.Estimate([.. meters, .. NetworkPriors.ZeroInjections(grid.Network, meters)]);
            Assert.Empty(estimate.UnobservableBuses);
            Assert.Empty(Metered.RowsThatAre(MeasurementStatus.Rejected, estimate));
            grid.AssertRecovered(estimate, 1e-7);
        });
    }

    [Fact]
    public void Residuals_keep_their_accuracy_on_a_large_network_with_very_short_lines()
    {
        var grid = new Metered(NetworkFile.Read(ReferenceData.PathOf("networks/pglib_opf_case1354_pegase.m")));
        var meters = Metered.Noisy(grid.Meters(VoltagePu, FromMw, FromMvar, ToMw, ToMvar), new Random(1));
        Measurement[] all = [.. meters, .. NetworkPriors.ZeroInjections(grid.Network, meters)];

        var estimate = grid.Estimate(all, new EstimatorOptions { RejectsBadData = false });

        Assert.Equal(all.Length - ((2 * 1354) - 1), estimate.DegreesOfFreedom, tolerance: 2.0);
        Assert.InRange(estimate.Measurements.Max(result => result.NormalisedResidual), 3, 5);
        Assert.InRange(estimate.Measurements.Skip(meters.Length).Average(result => Math.Pow(result.NormalisedResidual, 2)), 0.8, 1.2);
    }

    [Fact]
    public void A_network_from_380_kV_switches_down_to_400_V_is_estimated_from_meters_of_each_size()
    {
        var grid = new Metered(NetworkFile.Read(ReferenceData.PathOf("networks/pandapower/example_3.1.2.json")));
        var network = grid.Network;
        double SigmaMw(Measurement flow) =>
            Math.Pow(network.Buses[network.IndexOf(network.Branches[flow.Element].FromBus)].BaseKv, 1.2) / 1000;
        var flows = grid.Meters(FromMw, FromMvar).Select(flow => flow with { Sigma = Math.Max(2e-4, SigmaMw(flow)) });
        var meters = Metered.Noisy([.. grid.Meters(VoltagePu), .. flows], new Random(1));

        var estimate = grid.Estimate([.. meters, .. NetworkPriors.ZeroInjections(network, meters)]);

        Assert.True(estimate.IsConsistent);
        Assert.Empty(Metered.RowsThatAre(MeasurementStatus.Rejected, estimate));
        Assert.Equal(grid.Truth.VoltagePu, estimate.Flow.VoltagePu, (one, other) => Math.Abs(one - other) < 3 * Metered.SigmaPu);
    }

    [Fact]
    public void Zero_injections_hold_exactly_against_noisy_meters_and_make_their_buses_observable()
    {
        var grid = Metered.Mesh(1);
        int[] empty = [2, 5, 8, 11];
        var meters = Metered.Noisy(
            [grid.Meter(VoltagePu, 0), .. grid.Meters(InjectionMw, InjectionMvar).Where(meter => !empty.Contains(meter.Element))], new(1));

        var estimate = grid.Estimate([.. meters, .. NetworkPriors.ZeroInjections(grid.Network, meters)]);

        Assert.NotEmpty(grid.Estimate(meters).UnobservableBuses);
        Assert.Empty(estimate.UnobservableBuses);
        Assert.True(estimate.Objective > 0.01);
        Assert.All(empty, bus => Assert.Equal(0, double.Hypot(estimate.InjectionMw[bus], estimate.InjectionMvar[bus]), 1e-5));
    }

    [Fact]
    public void The_estimate_strays_as_far_as_its_own_sigma_says()
    {
        var (grid, random) = (Metered.Mesh(2), new Random(2));
        var exact = grid.Meters(VoltagePu, FromMw, FromMvar);
        var zeros = NetworkPriors.ZeroInjections(grid.Network, exact).ToList();
        var estimator = new StateEstimator(grid.Network, new EstimatorOptions { RejectsBadData = false });

        var estimates = Enumerable.Range(0, 2000).Select(_ => estimator.Estimate([.. Metered.Noisy(exact, random), .. zeros])).ToList();

        Assert.Equal(exact.Length + zeros.Count - 23, estimates[0].DegreesOfFreedom);
        Assert.Equal(estimates[0].DegreesOfFreedom, estimates.Average(estimate => estimate.Objective), 0.5);
        Assert.All(exact.Index(), meter =>
        {
            var results = estimates.ConvertAll(estimate => estimate.Measurements[meter.Index]);
            var spread = Math.Sqrt(results.Average(result => Math.Pow(result.Estimate - meter.Item.Value, 2)));
            Assert.InRange(spread / results[0].EstimateSigma, 0.93, 1.07);
            Assert.InRange(results.Average(result => result.NormalisedResidual * result.NormalisedResidual), 0.87, 1.13);
        });
    }

    [Fact]
    public void Each_island_is_estimated_on_its_own_and_a_dead_one_stays_at_zero()
    {
        //  1 ── 2    3 ── 4    5 ── 6, of which the last pair has no generator.
        Bus[] buses =
            [.. Enumerable.Range(1, 6).Select(id => id is 1 or 3 ? new Bus(id, BusType.Reference) : new Bus(id, BusType.Load, 20, 5))];
        var grid = new Metered(new Network(
            100, buses, [new(1, 2, 0.01, 0.1), new(3, 4, 0.01, 0.2), new(5, 6, 0.01, 0.1)], [new(1, 0), new(3, 0, VoltageSetPu: 1.05)]));

        var estimate = grid.Estimate(grid.Meters());

        grid.AssertRecovered(estimate);
        Assert.Empty(estimate.UnobservableBuses);
        Assert.Equal([0, 0], estimate.Flow.VoltagePu[4..]);
        Assert.Equal([4, 5], grid.Estimate(grid.Meters(VoltagePu, FromMw).Where(meter => meter.Value != 0)).UnobservableBuses);
    }

    [Fact]
    public void Unobservable_buses_and_critical_meters_are_those_that_the_rank_of_the_placement_gives()
    {
        var (unobservable, critical) = (0, 0);
        for (var seed = 0; seed < 60; seed++)
        {
            var (grid, random) = (Metered.Mesh(seed), new Random(seed));
            Measurement[] active = [.. grid.Meters(InjectionMw, FromMw).Where(_ => random.NextDouble() < 0.45)];

            var estimate = grid.Estimate([.. active, .. grid.Meters(VoltagePu).Select(meter => meter with { Sigma = 0.05 })]);

            // In the DC model, a meter adds to the rank of the others unless they already fix what it measures.
            double[][] rows = [.. active.Select(meter => DcRow(grid.Network, meter))];
            bool IsFixedBy(IEnumerable<double[]> others, double[] row) => RankOf([.. others, row]) == RankOf([.. others]);
            bool AreTied(int one, int other) =>
                IsFixedBy(rows, [.. grid.Network.Buses.Select((_, bus) => (bus == one ? 1.0 : 0) - (bus == other ? 1 : 0))]);
            int[] observable = [.. Enumerable.Range(0, 12).Except(estimate.UnobservableBuses)];
            Assert.All(observable, bus => Assert.True(AreTied(observable[0], bus)));
            Assert.All(estimate.UnobservableBuses, bus => Assert.False(AreTied(observable[0], bus)));
            int[] alone = [.. Enumerable.Range(0, rows.Length).Where(row => !IsFixedBy(rows.Where((_, other) => other != row), rows[row]))];
            Assert.Equal(alone, Metered.RowsThatAre(MeasurementStatus.Critical, estimate).Where(row => row < active.Length));
            unobservable += estimate.UnobservableBuses.Length;
            critical += alone.Length;
        }

        Assert.True(unobservable > 50 && critical > 50);
    }

    [Fact]
    public void Forecasts_fill_in_where_meters_are_missing_and_leave_the_rest_alone()
    {
        var grid = Metered.Mesh(3);
        int[] unseenBuses = [2, 3, 4, 5];
        int[] unseenBranches = [2, 3, 4];
        Measurement[] meters = [.. grid.Meters().Where(meter =>
            !(meter.Kind >= FromMw ? unseenBranches : unseenBuses).Contains(meter.Element))];
        var guessed = new Network(
            100, [.. grid.Network.Buses.Select(
                bus => bus with { LoadMw = 1.3 * bus.LoadMw })], grid.Network.Branches, grid.Network.Generators);

        var estimate = grid.Estimate([.. meters, .. NetworkPriors.Forecasts(guessed, meters)]);

        Assert.Equal([3, 4], estimate.UnobservableBuses);
        grid.AssertRecovered(estimate, 1e-6);
        Assert.Equal(grid.Truth.VoltagePu[3], estimate.Flow.VoltagePu[3], 0.002);
        Assert.Equal(-grid.Network.Buses[3].LoadMw, estimate.InjectionMw[3], 0.3 * grid.Network.Buses[3].LoadMw);
        Assert.Equal(8, estimate.Measurements.Skip(meters.Length).Count(result => result.Status == MeasurementStatus.Used));
    }

    private static int RankOf(double[][] rows) =>
        rows.Length == 0 ? 0 : Matrix<double>.Build.DenseOfRowArrays(rows).Svd(false).S.Count(s => s > 1e-8);

    private static double[] DcRow(Network network, Measurement meter)
    {
        var row = new double[network.Buses.Count];
        foreach (var (index, branch) in network.Branches.Index())
        {
            var (from, to) = (branch.FromBus - 1, branch.ToBus - 1);
            var sign = meter.Kind == FromMw ? (index == meter.Element ? 1 : 0) : from == meter.Element ? 1 : to == meter.Element ? -1 : 0;
            row[from] += sign / branch.ReactancePu;
            row[to] -= sign / branch.ReactancePu;
        }

        return row;
    }
}
