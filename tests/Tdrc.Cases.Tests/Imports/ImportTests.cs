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
        Assert.Equal(
            (12.2, 60.0, 500.0, 7.0), (units[0].EnergyCostPerMwh, units[0].NoLoadCostPerHour, units[0].StartupCost, units[0].ShutdownCost));
        Assert.Equal([new(0, 0), new(50, 1000), new(100, 3000)], units[1].CostCurve);
        Assert.True(units[2].MustRun);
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
