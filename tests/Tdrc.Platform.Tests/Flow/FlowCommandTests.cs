using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class FlowCommandTests
{
    //  10 ── 20 ── 30: the reference bus, a load, and a generator that holds 1.05 pu with at most 5 Mvar.
    private const string ThreeBuses = """
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
            10 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
            20 1 90 30 10 0 1 1 0 110 1 1.1 0.9;
            30 2 0 0 0 0 1 1 0 110 1 1.1 0.9;
        ];
        mpc.gen = [
            10 0 0 1 -1 1 100 1 300 0;
            30 40 0 5 -5 1.05 100 1 100 0;
        ];
        mpc.branch = [
            10 20 0.01 0.1 0 50 0 0 0 0 1 -360 360;
            20 30 0.02 0.2 0 0 0 0 0 0 1 -360 360;
        ];
        """;

    [Fact]
    public async Task Reactive_limits_bind_only_when_asked_for_and_never_at_the_reference()
    {
        var (free, limited) = (await RunAsync(ThreeBuses, "--json"), await RunAsync(ThreeBuses, "--json", "--q-limits"));

        Assert.Equal([10, 20, 30], Column(free, "buses", "id"));
        Assert.Equal(1.05, Column(free, "buses", "vm_pu")[2]);
        Assert.Equal(5, Column(limited, "buses", "q_mvar")[2], 1e-5);
        Assert.Equal(1, Column(limited, "buses", "vm_pu")[0]);
    }

    [Theory]
    [InlineData(60, -40)]
    [InlineData(45, -55, "--distributed-slack")]
    public async Task The_DC_flow_counts_shunts_as_load(double firstMw, double secondMw, params string[] more)
    {
        var run = await RunAsync(ThreeBuses, ["--dc", "--json", .. more]);

        Assert.Equal([firstMw, secondMw], Column(run, "branches", "p_from_mw").Select(mw => Math.Round(mw, 9)));
        Assert.Equal(double.RadiansToDegrees(-firstMw / 1000), Column(run, "buses", "va_deg")[1], 1e-9);
        Assert.Equal([20, 30], Column(run, "branches", "to"));
    }

    [Fact]
    public async Task People_get_tables_and_a_summary()
    {
        var run = await RunAsync(ThreeBuses);

        Assert.Equal((ExitCode.Done, ""), (run.ExitCode, run.Error));
        Assert.Contains("Branches above their rating: 1. Most loaded: branch 1", run.Output);
    }

    [Theory]
    [InlineData("20 1 90 30", "20 1 9000 30", ExitCode.NoSolution, "MVA at bus 20")]
    [InlineData("100 1 ", "100 0 ", ExitCode.NoSolution, "no generator is in service")]
    [InlineData("0 0 1 -360", "0 0 0 -360", ExitCode.Done, "90 MW of load is not served")]
    [InlineData("1 100 1 300", "1 100 0 300", ExitCode.Done, "reference bus 10 has no generator")]
    [InlineData("0.01 0.1 ", "0 0 ", ExitCode.BadInput, "network.m")]
    public async Task Trouble_gets_one_line_and_its_exit_code(string text, string replacement, int code, string expected)
    {
        var run = await RunAsync(ThreeBuses.Replace(text, replacement, StringComparison.Ordinal), "--json");

        Assert.Equal(code, run.ExitCode);
        Assert.Contains(expected, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task A_grid_whose_stand_in_reference_cannot_carry_it_solves_with_shared_slack()
    {
        var text =
            await File.ReadAllTextAsync(ReferenceData.PathOf("networks/pglib_opf_case500_goc.m"), TestContext.Current.CancellationToken);

        var run = await RunAsync(text, "--json");

        Assert.Contains("all generators share", run.Error);
        Assert.All(Column(run, "buses", "vm_pu"), pu => Assert.InRange(pu, 0.9, 1.1));
        Assert.Equal(500, Column(run, "buses", "id").Length);
    }

    private static async Task<ProcessResult> RunAsync(string network, params string[] flags)
    {
        using var folder = new TempFolder();
        return await TdrcCommand.RunAsync(["flow", folder.Write("network.m", network), .. flags]);
    }

    private static double[] Column(ProcessResult run, string list, string key) =>
        [.. JsonElement.Parse(run.Output).GetProperty(list).EnumerateArray().Select(row => row.GetProperty(key).GetDouble())];
}
