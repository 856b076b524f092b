using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Tdrc.Cases.Tests;

public sealed class DemoGridTests
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly GridCase _grid = CaseFolder.Load("demo");

    [Fact]
    public void It_has_the_dimensions_and_settings_of_the_paper()
    {
        var network = _grid.Network;

        Assert.True(_grid.IsSynthetic);
        Assert.Equal((126, 194, 91, 36),
            (network.Buses.Count, network.Branches.Count, network.Buses.Count(bus => bus.LoadMw > 0), _grid.Units.Count));
        Assert.Equal([4, 6, 10, 12, 15, 18, 19, 24, 25, 26, 31, 32, 46, 69, 99, 116, 119, 120], _grid.Farms.Select(farm => farm.Bus));
        Assert.Equal((3668, 3668), (network.Buses.Sum(bus => bus.LoadMw), _grid.Load.Column(0).ToArray().Max()));
        Assert.Equal((TimeSpan.FromMinutes(5), 366 * 288), (_grid.Wind.Step, _grid.Wind.RowCount));
        Assert.Equal(new StudySettings { GammaLsl = 0.005, GammaWpcl = 0.005, Beta = 0.95, Alpha = 0.99, Clusters = 7 }, _grid.Settings);
    }

    /// <summary>Stored data and published figures refer to this very grid, so a change to it must be deliberate.</summary>
    [Fact]
    public void It_is_the_same_on_every_machine()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var units = _grid.Units.Select(u => new[] { u.Bus, u.MinMw, u.MaxMw, u.EnergyCostPerMwh, u.NoLoadCostPerHour, u.StartupCost });
        var branches = _grid.Network.Branches.Select(b => new[] { b.FromBus, b.ToBus, b.ReactancePu, b.RatingMw });
        hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(units.Concat(branches).Append([.. _grid.Network.LoadShares]), Json));
        foreach (var series in new[] { _grid.Load, _grid.Wind, _grid.ProviderForecast! })
        {
            for (var column = 0; column < series.Names.Count; column++)
            {
                hash.AppendData(MemoryMarshal.AsBytes(series.Column(column)));
            }
        }

        Assert.Equal("325F9F7761BFEE72", Convert.ToHexString(hash.GetCurrentHash())[..16]);
    }

    [Fact]
    public void No_single_branch_holds_it_together() => Assert.All(_grid.Network.Branches, lost => Assert.Single(
        NetworkIslands.Find(_grid.Network.WithBranches([.. _grid.Network.Branches.Where(branch => !ReferenceEquals(branch, lost))]))));

    [Fact]
    public void Its_wind_is_correlated_in_space_and_time()
    {
        double[] west = _grid.Wind.Column(0).ToArray(), near = _grid.Wind.Column(1).ToArray(), east = _grid.Wind.Column(17).ToArray();

        Assert.InRange(Correlation(west, near), 0.8, 0.97);
        Assert.InRange(Correlation(west, east), 0.3, 0.75);
        Assert.InRange(Correlation(west[12..], west[..^12]), 0.9, 0.98);
        Assert.InRange(Correlation(west[288..], west[..^288]), 0.1, 0.5);
        Assert.True(MeanAt(west, 288, 15 * 12) > 1.15 * MeanAt(west, 288, 3 * 12), "Afternoons are windier than nights.");
        Assert.All(_grid.Farms.Index(), farm =>
        {
            var mw = _grid.Wind.Column(farm.Index).ToArray();
            Assert.InRange(mw.Average() / farm.Item.CapacityMw, 0.3, 0.45);
            Assert.Equal(0, mw.Min());
            Assert.InRange(mw.Max() / farm.Item.CapacityMw, 0.95, 1);
        });
    }

    [Fact]
    public void Its_load_has_days_and_weeks()
    {
        var mw = _grid.Load.Column(0).ToArray();

        // The record starts on a Monday.
        Assert.InRange(MeanAt(mw, 24, 3) / MeanAt(mw, 24, 12), 0.65, 0.8);
        Assert.InRange(MeanAt(mw, 168, (6 * 24) + 12) / MeanAt(mw, 168, 12), 0.85, 0.95);
    }

    private static double MeanAt(double[] values, int cycle, int offset) => values.Where((_, at) => at % cycle == offset).Average();

    private static double Correlation(double[] x, double[] y)
    {
        var (meanX, meanY) = (x.Average(), y.Average());
        return x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum()
            / Math.Sqrt(x.Sum(a => (a - meanX) * (a - meanX)) * y.Sum(b => (b - meanY) * (b - meanY)));
    }
}
