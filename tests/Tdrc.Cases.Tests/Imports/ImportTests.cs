namespace Tdrc.Cases.Tests;

public sealed class ImportTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_bare_network_becomes_a_sound_case_that_says_what_was_assumed()
    {
        var (grid, assumptions) = MatpowerImport.Read(_folder.Write("bare.m", TinyCase.Network));
        CaseFolder.Write(grid, _folder.Combine("case"));
        var check = CaseCheck.Run(_folder.Combine("case"), [], []);

        Assert.Empty(check.Problems.Concat(check.Notes));
        Assert.True(check.Grid!.IsSynthetic);
        Assert.Equal(120, check.Grid.Load.Column(0).ToArray().Max());
        Assert.Single(check.Grid.Farms);
        Assert.Contains(assumptions, assumption => assumption.Contains("no mpc.gencost"));
    }

    [Fact]
    public void Costs_come_from_gencost()
    {
        var text = TinyCase.Network + """
            mpc.gen = [1 0 0 80 -80 1 100 1 200 20; 1 0 0 9 -9 1 100 1 100 -5; 2 0 0 9 -9 1 100 0 50 0; 7 0 0 9 -9 1 100 1 0 0];
            mpc.gencost = [2 500 7 3 0.01 10 100 0 0 0; 1 0 0 3 0 0 50 1000 100 3000; 2 0 0 1 0 0 0 0 0 0; 2 0 0 1 0 0 0 0 0 0];
            """;
        var units = MatpowerImport.Read(_folder.Write("costs.m", text), farmCount: 0).Grid.Units;

        Assert.Equal(["G1", "G1-2", "G7"], units.Select(unit => unit.Id));
        Assert.Equal((100.0, 500.0, 7.0), (units[0].NoLoadCostPerHour, units[0].StartupCost, units[0].ShutdownCost));
        Assert.InRange(units[0].RunningCostPerHour(100), 1200, 1201.2);
        Assert.Equal([new(0, 0), new(50, 1000), new(100, 3000)], units[1].CostCurve);
        Assert.True(units[2].MustRun);
    }

    [Theory]
    [InlineData("3 0.1 10 0", 0)]
    [InlineData("3 0.11 5 150", 10)]
    [InlineData("3 0.5 0 0", 0)]
    [InlineData("3 0.004 18 -40", 20)]
    [InlineData("4 0.0002 0.01 12 300", 20)]
    [InlineData("2 0.0004 0", 0)]
    public void A_polynomial_cost_stays_within_a_thousandth_in_the_written_case(string polynomial, int minMw)
    {
        var path = _folder.Write("poly.m", TinyCase.Network.Replace("200 20;", $"200 {minMw};") + $"mpc.gencost = [2 0 0 {polynomial}];");
        CaseFolder.Write(MatpowerImport.Read(path, farmCount: 0).Grid, _folder.Combine("case"));
        var unit = CaseFolder.Load(_folder.Combine("case")).Units[0];
        var exact = NetworkFile.ReadWithCosts(path).Generators[0].Cost!;

        Assert.All(Enumerable.Range(0, 2001).Select(step => double.Lerp(Math.Max(minMw, 2), 200, step / 2000.0)), mw =>
            Assert.InRange(unit.RunningCostPerHour(mw) / exact.PerHour(mw), 1 - 1e-6, 1.001));
        Assert.InRange(unit.CostCurve.Count, 0, 100);
    }

    [Fact]
    public void Limits_that_a_file_leaves_open_follow_its_own_operating_point()
    {
        var text = TinyCase.Network
            + "mpc.gen = [1 50 -9 0 0 1 100 1 9999 -9999; 2 70 0 9 -9 1 100 1 Inf 0; 7 0 5 9 -9 1 100 1 9999 -9999];";
        var units = MatpowerImport.Read(_folder.Write("open.m", text), farmCount: 0).Grid.Units;

        Assert.Equal(
            [(240, double.PositiveInfinity, false), (140, 9, false), (0, 9, true)],
            units.Select(unit => (unit.MaxMw, unit.MaxMvar, unit.MustRun)));
    }

    [Fact]
    public void A_dispatchable_load_becomes_load()
    {
        var text = TinyCase.Network.Replace("30 5", "0 0").Replace("90 9", "0 0")
            + "mpc.gen = [1 0 0 80 -80 1 100 1 200 0; 2 -100 -20 0 -20 1 100 1 0 -100; 7 0 0 0 0 1 100 1 0 -15];";
        var grid = MatpowerImport.Read(_folder.Write("loads.m", text), farmCount: 0).Grid;

        Assert.Equal([(0, 0), (100, 20), (15, 0)], grid.Network.Buses.Select(bus => (bus.LoadMw, bus.LoadMvar)));
        Assert.Equal(["G1"], grid.Units.Select(unit => unit.Id));
        Assert.Single(grid.Network.Generators);
    }

    [Fact]
    public void An_island_with_no_unit_is_marked_isolated()
    {
        var (grid, assumptions) = MatpowerImport.Read(_folder.Write("split.m", TinyCase.Network.Replace("0.98 0 1", "0.98 0 0")), 0);

        Assert.Equal(BusType.Isolated, grid.Network.Buses[2].Type);
        Assert.Equal(30, grid.Load.Column(0).ToArray().Max());
        Assert.Contains(assumptions, assumption => assumption.Contains("such as bus 7"));
    }

    [Theory]
    [InlineData("", 4, "--farms: must be from 0 to 3")]
    [InlineData("mpc.bus = [1 3 0 0 0 0 1 1 0 138 1 1.1 0.9]; mpc.branch = [];", 0, "its loads (Pd) add up to 0 MW")]
    [InlineData("mpc.gen = [];", 1, "needs a generator in service")]
    [InlineData("mpc.gencost = [2 0 0 3 1];", 1, "line 16, column n of mpc.gencost")]
    [InlineData("mpc.gencost(1, 5) = 3;", 1, "is code")]
    public void What_cannot_become_a_case_is_refused(string added, int farms, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => MatpowerImport.Read(_folder.Write("bad.m", TinyCase.Network + added), farms)).Message);

    [Fact]
    public void The_public_tables_give_the_reference_grid()
    {
        var grid = Sg126Import.Read(ReferenceData.PathOf("sources")).Grid;
        var reference = CaseFolder.Load(ReferenceData.PathOf("cases/sg126"));

        Assert.Equal(reference.Farms, grid.Farms);
        Assert.Equal(reference.Settings, grid.Settings);
        Assert.Equal(reference.Network.Branches, grid.Network.Branches);
        Assert.Equal(reference.Network.Buses, grid.Network.Buses);

        // A cost that lies halfway between two thousandths may round either way.
        Assert.Equal(reference.Units, grid.Units, (expected, unit) =>
            Math.Abs(expected.EnergyCostPerMwh - unit.EnergyCostPerMwh) < 0.0011
            && expected == unit with { EnergyCostPerMwh = expected.EnergyCostPerMwh });
    }

    [Theory]
    [InlineData("other.txt", "holds no SG126_bus.npy")]
    [InlineData("SG126_bus.npy", "is not a NumPy .npy file")]
    public void A_wrong_download_is_refused(string file, string message)
    {
        _folder.Write(file, "<!DOCTYPE html><html></html>");

        Assert.Contains(message, Assert.Throws<InputException>(() => Sg126Import.Read(_folder.Path)).Message);
    }
}
