using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.PowerFlow;

namespace Tdrc.Platform.Tests.Flow;

public sealed class OpfCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("14_ieee", 2178.1)]
    [InlineData("89_pegase", 107_290)]
    [InlineData("118_ieee", 97_214)]
    [InlineData("300_ieee", 565_220)]
    [InlineData("500_goc", 454_950)]
    [InlineData("1354_pegase", 1_258_800)]
    public async Task The_published_optimum_is_met_by_set_points_that_pass_a_power_flow_within_limits(string name, double optimum)
    {
        var path = ReferenceData.PathOf($"networks/pglib_opf_case{name}.m");

        var result = await SolveAsync(path);

        Assert.Equal("optimal", result.GetProperty("status").GetString());
        Assert.Equal(optimum, Number(result, "total_cost"), tolerance: 1e-3 * optimum);
        var network = NetworkFile.ReadWithCosts(path);
        Generator[] ordered = [.. network.Generators.Zip(result.GetProperty("generators").EnumerateArray(), (generator, given) =>
            generator with { OutputMw = Number(given, "p_mw"), VoltageSetPu = Number(given, "vm_pu") })];
        var running = ordered.Where(generator => generator.InService).ToLookup(generator => generator.Bus);
        Assert.All(running.SelectMany(bus => bus), generator => Assert.InRange(generator.OutputMw, generator.MinMw, generator.MaxMw));
        Assert.Equal(
            running.Sum(bus => bus.Sum(generator => generator.Cost!.PerHour(generator.OutputMw))), Number(result, "total_cost"), 3);

        network = new Network(
            network.BaseMva, [.. network.Buses.Select(bus => running.Contains(bus.Id) ? bus with { Type = BusType.Generator } : bus)],
            network.Branches, ordered);
        var flow = new AcSolver(network).Solve(NetworkConditions.Of(network, distributedSlack: true));
        Assert.True(flow.Converged);
        Assert.InRange(flow.SlackMw.Sum(), -0.01, 0.01);
        Assert.InRange(flow.Loading.Max(), 0, 1);
        foreach (var (index, bus) in network.Buses.Index())
        {
            Assert.InRange(flow.VoltagePu[index], bus.MinVoltagePu - 1e-9, bus.MaxVoltagePu + 1e-9);
            Assert.InRange(flow.ControlMvar[index], running[bus.Id].Sum(unit => unit.MinMvar) - 1e-3,
                running[bus.Id].Sum(unit => unit.MaxMvar) + 1e-3);
        }
    }

    // With no losses, the marginal costs 10 + 0.2·P and 20 + 0.1·P meet at 200/3 and 100/3 MW.
    // A rating or an angle limit holds the cheaper generator back, and 2 degrees let about 42 MW through at 1.1 pu.
    [Theory]
    [InlineData("0 0 0 0 0 1 -360 360", 66.7, 1.5)]
    [InlineData("50 0 0 0 0 1 -360 360", 50, 0.1)]
    [InlineData("0 0 0 0 0 1 -2 2", 42.2, 0.1)]
    public async Task Two_generators_share_the_load_by_their_marginal_costs_as_far_as_the_line_allows(
        string limits, double mw, double tolerance)
    {
        var result = await SolveAsync(TwoBuses(limits));

        Assert.Equal(mw, Number(result.GetProperty("generators")[0], "p_mw"), tolerance);
        Assert.Equal(mw, Number(result.GetProperty("branches")[0], "p_from_mw"), tolerance);
    }

    [Fact]
    public async Task A_load_that_cannot_be_served_gives_exit_code_3_and_the_limit()
    {
        var run = await TdrcCommand.RunAsync("opf", TwoBuses("50 0 0 0 0 1 -360 360", loadMw: 280), "--json");

        Assert.Equal(ExitCode.NoSolution, run.ExitCode);
        Assert.Equal("infeasible", JsonElement.Parse(run.Output).GetProperty("status").GetString());
        Assert.Contains("branch 1 carries 160", run.Error);
    }

    [Theory]
    [InlineData("", "generator 1: it has no cost")]
    [InlineData("mpc.gencost = [2 0 0 3 0.1 10 0; 2 0 0 3 -0.05 20 0];", "generator 2: its cost is not convex")]
    public async Task Costs_that_cannot_be_used_are_named(string costs, string cause)
    {
        var run = await TdrcCommand.RunAsync("opf", TwoBuses("0 0 0 0 0 1 -360 360", costs: costs));

        Assert.Equal(ExitCode.BadInput, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    private static double Number(JsonElement element, string key) => element.GetProperty(key).GetDouble();

    private static async Task<JsonElement> SolveAsync(string path)
    {
        var run = await TdrcCommand.RunAsync("opf", path, "--json");
        Assert.True(run.ExitCode == ExitCode.Done, run.Error);
        return JsonElement.Parse(run.Output);
    }

    private string TwoBuses(string limits, int loadMw = 100, string costs = "mpc.gencost = [2 0 0 3 0.1 10 0; 2 0 0 3 0.05 20 0];") =>
        _folder.Write("two.m", $"""
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 2 {loadMw} 0 0 0 1 1 0 110 1 1.1 0.9];
            mpc.gen = [1 0 0 100 -100 1 100 1 200 0; 2 0 0 100 -100 1 100 1 200 0];
            mpc.branch = [1 2 0 0.1 0 {limits}];
            {costs}
            """);
}
