using System.Text.Json;
using System.Text.RegularExpressions;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

/// <summary>The commands, on files as other tools and publishers write them.</summary>
public sealed partial class OwnDataTests : IDisposable
{
    private const string TwoQuadratics = """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 138 1 1.1 0.9; 2 1 90 9 0 0 1 1 0 138 1 1.1 0.9];
        mpc.gen = [1 0 0 90 -90 1 100 1 150 0; 1 0 0 90 -90 1 100 1 150 0];
        mpc.branch = [1 2 0 0.05 0 0 0 0 0 0 1];
        mpc.gencost = [2 0 0 3 0.05 20 0; 2 0 0 3 0.1 20 0];
        """;

    private readonly TempFolder _folder = new();

    private string Case => _folder.Combine("my case");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_tutorial_runs_as_it_is_printed()
    {
        var commands = File.ReadLines(Repository.PathOf("docs/tutorial.md"))
            .Where(line => line.StartsWith("tdrc ", StringComparison.Ordinal)).ToList();
        List<string> outputs = [];
        foreach (var command in commands)
        {
            outputs.Add((await RunAsync([.. Words(command).Select(word => word.Split('/')[0] switch
            {
                "docs" => Repository.PathOf(word),
                "out" => _folder.Combine(word),
                _ => word,
            })])).Output);
        }

        Assert.Equal(7, commands.Count);
        Assert.Contains("W1 of 71 MW", outputs[0]);
        Assert.Contains("2024-10-26T22:00Z to 2024-10-31T23:00Z, 121 rows every 60 min", outputs[1]);
        Assert.Contains("The audit passed.", outputs[3]);
        Assert.Matches(@"Load shed +│ 0\.0 MWh", outputs[4]);
        Assert.DoesNotContain("Alarm", outputs[4]);
        Assert.True(File.Exists(_folder.Combine("out/plan/report.html")));
        Assert.Contains("The audit passed.", outputs[5]);
        Assert.Contains("4 stores of 300 MW and 1520 MWh", outputs[6]);
    }

    /// <summary>Equal marginal costs of 26 put 60 and 30 MW on the units, for 2,070.</summary>
    [Fact]
    public async Task Quadratic_costs_give_the_dispatch_at_equal_marginal_cost()
    {
        var plan = await SolveAsync("time,load_mw\n2024-01-01,90\n", "--day", "2024-01-01", "--set", "horizon_h=1");

        Assert.InRange(plan.GetProperty("total_cost").GetDouble(), 2070, 2072.07);
        Assert.Equal(60, plan.GetProperty("units").GetProperty("G1").GetProperty("p_mw")[0].GetDouble(), 4.0);
        Assert.Equal(26, plan.GetProperty("prices").GetProperty("buses").GetProperty("2").GetProperty("energy")[0].GetDouble(), 0.6);
    }

    [Theory]
    [InlineData("1 0 0 200 -200 1 100 1 280 10; 1 0 0 200 -200 1 100 1 240 10; 1 0 0 200 -200 1 100 1 240 10")]
    [InlineData("1 0 0 200 -200 1 100 1 400 0; 2 0 0 90 -90 1 100 1 150 0")]
    [InlineData("1 280 95 0 0 1.03 100 1 500 0")]
    public async Task An_untouched_case_from_a_network_simulates_with_no_alarm(string generators)
    {
        var network = TwoQuadratics.Replace("2 1 90 9", "2 1 280 60") + $"mpc.gen = [{generators}]; mpc.gencost = [];";
        await RunAsync("init", Case, "--from", _folder.Write("net.m", network), "--farms", "0");
        var run = await RunAsync("simulate", Case, "--start", "2024-10-01", "--hours", "1", "--direct");

        Assert.DoesNotContain("Alarm", run.Output + run.Error);
    }

    [Theory]
    [InlineData("2024-10-27", 25)]
    [InlineData("2024-03-31", 23)]
    public async Task A_day_is_the_whole_local_day(string day, int periods)
    {
        var plan = await SolveAsync(load: null, "--day", day, "--set", "time_zone=Europe/Berlin", "--gap", "0.01");

        Assert.Equal(periods, plan.GetProperty("units").GetProperty("G1").GetProperty("p_mw").GetArrayLength());
    }

    [Fact]
    public async Task A_gap_stops_only_the_horizon_that_touches_it()
    {
        await SolveAsync("time,load_mw\n2024-01-01 00:00,90\n2024-01-01 01:00,\n2024-01-01 02:00,90\n", "--day", "2024-01-01", "--set",
            "horizon_h=1");
        var refused = await TdrcCommand.RunAsync("solve", Case, "--day", "2024-01-01", "--set", "horizon_h=2");

        Assert.Equal(ExitCode.BadInput, refused.ExitCode);
        Assert.Contains("2024-01-01T01:00Z to 2024-01-01T02:00Z: the load has a gap here", refused.Error);
        await RunAsync("simulate", Case, "--start", "2024-01-01", "--hours", "0.5", "--direct");
        Assert.Equal(
            refused.Error, (await TdrcCommand.RunAsync("simulate", Case, "--start", "2024-01-01", "--hours", "2", "--direct")).Error);
    }

    [Theory]
    [InlineData("load.csv", "Stamp,Load (kW)\n1/13/2024 23:00,70000\n1/13/2024 24:00,80000", "load", "2024-01-13T22:00:00+00:00", 80)]
    [InlineData("wind.csv", "time,W1\n2024-01-13 00:00,0.25\n2024-01-13 01:00,0.5", "wind", "2024-01-13T00:00:00+00:00", 20)]
    public async Task The_command_in_a_note_mends_the_file(string file, string text, string series, string start, double peakMw)
    {
        await RunAsync("init", Case, "--from", _folder.Write("two.m", TwoQuadratics), "--farms", "1", "--no-forecast");
        _folder.Write("my case/farms.csv", "id,bus,capacity_mw\nW1,1,40\n");
        _folder.Write($"my case/{file}", text);

        await RunAsync(Words(Regex.Match((await RunAsync("check", Case)).Output, "`(tdrc import series .*)`").Groups[1].Value));

        var check = (await RunAsync("check", Case, "--json")).Output;
        var summary = JsonElement.Parse(check).GetProperty("case").GetProperty(series);
        Assert.Equal((start, peakMw), (summary.GetProperty("start").GetString(), summary.GetProperty("peak_mw").GetDouble()));
        Assert.DoesNotContain("tdrc import", check);
    }

    [Theory]
    [InlineData("psse/case24.raw", 24)]
    [InlineData("pandapower/example_3.1.2.json", 60)]
    public async Task Check_flow_and_init_take_other_tools_networks(string name, int buses)
    {
        var path = ReferenceData.PathOf($"networks/{name}");
        await RunAsync("check", path);
        await RunAsync("init", Case, "--from", path, "--farms", "0");
        await RunAsync("solve", Case, "--day", "2024-10-01", "--set", "horizon_h=1");
        var flow = JsonElement.Parse((await RunAsync("flow", path, "--json")).Output).GetProperty("buses").EnumerateArray().ToList();

        Assert.Equal(buses, flow.Count);
        Assert.All(flow, bus => Assert.InRange(bus.GetProperty("va_deg").GetDouble(), -180, 180));
    }

    [Fact]
    public async Task Solve_takes_an_instance_of_UnitCommitment_jl()
    {
        var path = _folder.Write("day.json", """
            { "Parameters": { "Version": "0.4", "Time horizon (h)": 2 }, "Buses": { "=A": { "Load (MW)": [40, 60] } },
              "Generators": { "<g>": { "Type": "Profiled", "Bus": "=A", "Cost ($/MW)": 7, "Maximum power (MW)": 50 } } }
            """);
        var plan = JsonElement.Parse((await RunAsync("solve", path, "--json", "--out", _folder.Combine("plan"))).Output);

        Assert.Equal(("optimal", 630 + 10_000), (plan.GetProperty("status").GetString(), plan.GetProperty("total_cost").GetDouble()));
        Assert.Equal(["period,bus,energy", "1,'=A,7", "2,'=A,1000"], File.ReadLines(_folder.Combine("plan/prices.csv")));
        Assert.Contains("Shed load", (await RunAsync("solve", path)).Output);
        Assert.Contains("No problems.", (await RunAsync("check", path)).Output);
        Assert.Equal(ExitCode.BadInput, (await TdrcCommand.RunAsync("solve", path, "--day", "2024-01-01")).ExitCode);
        Assert.Equal(ExitCode.OutOfTime, (await TdrcCommand.RunAsync("solve", path, "--time-limit", "0")).ExitCode);
    }

    /// <summary>A command's arguments, as a shell splits them.</summary>
    private static string[] Words(string command) => [.. Word().Matches(command).Skip(1).Select(word => word.Value.Trim('"', '\''))];

    private static async Task<ProcessResult> RunAsync(params string[] arguments)
    {
        var result = await TdrcCommand.RunAsync(arguments);
        Assert.True(result.ExitCode == ExitCode.Done, result.Error);
        return result;
    }

    [GeneratedRegex("\"[^\"]*\"|'[^']*'|\\S+")]
    private static partial Regex Word();

    /// <param name="load">Null keeps the generated year.</param>
    private async Task<JsonElement> SolveAsync(string? load, params string[] flags)
    {
        await RunAsync("init", Case, "--from", _folder.Write("two.m", TwoQuadratics), "--farms", "0");
        if (load is not null)
        {
            _folder.Write("my case/load.csv", load);
        }

        return JsonElement.Parse((await RunAsync(["solve", Case, "--json", .. flags])).Output);
    }
}
