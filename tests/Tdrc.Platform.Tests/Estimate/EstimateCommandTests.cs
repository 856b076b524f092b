using System.Text.Json;
using Tdrc.Cli;
using static System.FormattableString;

namespace Tdrc.Platform.Tests;

public sealed class EstimateCommandTests : IDisposable
{
    private const string Header = "kind,element,value,sigma\n";

    //  10 ── 20 ── 30 ── 40: the reference bus, a bus with nothing on it, and two loads.
    private const string Feeder = """
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
            10 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
            20 1 0 0 0 0 1 1 0 110 1 1.1 0.9;
            30 1 30 10 0 0 1 1 0 110 1 1.1 0.9;
            40 1 20 5 0 0 1 1 0 110 1 1.1 0.9;
        ];
        mpc.gen = [10 50 15 99 -99 1 100 1 300 0];
        mpc.branch = [
            10 20 0 0.1 0 0 0 0 0 0 1 -360 360;
            20 30 0 0.1 0 0 0 0 0 0 1 -360 360;
            30 40 0 0.1 0 0 0 0 0 0 1 -360 360;
        ];
        """;

    private const string Head = Header + "v_pu,10,1.02,0.002\np_from_mw,1,60,1\nq_from_mvar,1,20,1\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("abur")]
    [InlineData("bad_data")]
    public async Task The_textbook_cases_give_their_published_answers(string name)
    {
        var given = JsonElement.Parse(
            await File.ReadAllTextAsync(ReferenceData.PathOf("estimation/three-bus.json"), TestContext.Current.CancellationToken))
            .GetProperty(name);
        var lines = given.GetProperty("lines").EnumerateArray()
            .Select(line => $"{line[0].GetInt32() + 1} {line[1].GetInt32() + 1} {line[2]} {line[3]} 0 0 0 0 0 0 1;");
        var network = "mpc.version = '2'; mpc.baseMVA = 1;\n"
            + "mpc.bus = [1 3 0 0 0 0 1 1 0 1 1 2 0; 2 1 0 0 0 0 1 1 0 1 1 2 0; 3 1 0 0 0 0 1 1 0 1 1 2 0];\n"
            + $"mpc.gen = [1 0 0 9 -9 1 1 1 9 0];\nmpc.branch = [{string.Concat(lines)}];";
        var kinds = new Dictionary<string, string>
        {
            ["v"] = "v_pu",
            ["p"] = "p_mw",
            ["q"] = "q_mvar",
            ["pf"] = "p_from_mw",
            ["qf"] = "q_from_mvar",
        };
        var meters = given.GetProperty("measurements").EnumerateArray()
            .Select(row => $"{kinds[$"{row[0]}"]},{row[1].GetInt32() + 1},{row[2]},{row[3]}\n");

        var result = await EstimateAsync(network, Header + string.Concat(meters));

        Assert.Equal(given.TryGetProperty("bad_index", out var bad) ? [bad.GetInt32() + 1] : [], Numbers(result, "rejected"));
        Assert.Equal(Numbers(given, "vm"), Column(result, "buses", "vm_pu"), (one, other) => Math.Abs(one - other) < 1e-4);
        Assert.Equal(Numbers(given, "va_deg"), Column(result, "buses", "va_deg"), (one, other) => Math.Abs(one - other) < 1e-4);
    }

    [Fact]
    public async Task The_fourteen_bus_case_gives_its_published_objective_and_residual()
    {
        var text = await File.ReadAllTextAsync(ReferenceData.PathOf("estimation/case14test.m"), TestContext.Current.CancellationToken);
        var network = text.Replace("  1  3  15.0", "  1  2  15.0", StringComparison.Ordinal)
            .Replace("  3  2  94.2", "  3  3  94.2", StringComparison.Ordinal);
        var flow = JsonElement.Parse((await TdrcCommand.RunAsync("flow", _folder.Write("solved.m", network), "--json")).Output);
        var buses = flow.GetProperty("buses").EnumerateArray().SelectMany((bus, index) => new[]
        {
            $"v_pu,{bus.GetProperty("id")},{bus.GetProperty("vm_pu")},0.1\n",
            $"p_mw,{bus.GetProperty("id")},{bus.GetProperty("p_mw")},10\n",
            $"q_mvar,{bus.GetProperty("id")},{(index == 3 ? "1025" : bus.GetProperty("q_mvar"))},10\n",
        });
        var branches = from branch in flow.GetProperty("branches").EnumerateArray()
                       where branch.GetProperty("q_from_mvar").GetDouble() != 0
                       from kind in new[] { "p_from_mw", "q_from_mvar", "p_to_mw", "q_to_mvar" }
                       select $"{kind},{branch.GetProperty("number")},{branch.GetProperty(kind)},10\n";
        var meters = Header + string.Concat(buses.Concat(branches));

        var (cleaned, kept) = (await EstimateAsync(network, meters), await EstimateAsync(network, meters, "--keep-bad-data"));

        Assert.Equal(114, cleaned.GetProperty("meters").GetArrayLength());
        Assert.Equal([12], Numbers(cleaned, "rejected"));
        Assert.Equal(3227.3, cleaned.GetProperty("initial_objective").GetDouble(), 0.05);
        Assert.Equal(52.5, cleaned.GetProperty("meters")[11].GetProperty("normalised_residual").GetDouble(), 0.05);
        Assert.Equal(Column(flow, "buses", "vm_pu"), Column(cleaned, "buses", "vm_pu"), (one, other) => Math.Abs(one - other) < 1e-8);
        Assert.Equal(Column(flow, "buses", "va_deg"), Column(cleaned, "buses", "va_deg"), (one, other) => Math.Abs(one - other) < 1e-6);
        Assert.Equal(3227.3, kept.GetProperty("objective").GetDouble(), 0.05);
        Assert.False(kept.GetProperty("consistent").GetBoolean());
    }

    [Theory]
    [InlineData(new[] { 40.0 })]
    [InlineData(new[] { 30.0, 40 }, "--no-zero-injections")]
    public async Task An_empty_bus_carries_observability_on_and_the_rest_is_named(double[] unobservable, params string[] options)
    {
        var result = await EstimateAsync(Feeder, Head, options);

        Assert.Equal(unobservable, Numbers(result, "unobservable_buses"));
        Assert.Equal([1, 2, 3], Numbers(result, "critical"));
        Assert.Equal(60, Column(result, "branches", "p_from_mw")[0], 0.001);
        Assert.Equal(-20, Column(result, "buses", "p_mw")[3], 6.0);
    }

    [Fact]
    public async Task People_are_told_of_the_rejected_meter_and_of_what_is_unobservable()
    {
        var run = await RunAsync(Feeder, Head + "p_mw,10,60,1\np_to_mw,2,60,1\n");

        Assert.Equal((ExitCode.Done, ""), (run.ExitCode, run.Error));
        Assert.Matches(@"5\s+p_to_mw\s+2\s+60.00\s+-60.00", run.Output);
        Assert.Contains("own loads and outputs: 40.", run.Output);
    }

    [Theory]
    [InlineData(-50, -30, -20, 2)]
    [InlineData(50, 30, -20, 3)]
    [InlineData(50, -30, 20, 4)]
    public async Task Among_meters_that_check_only_each_other_the_networks_loads_decide_and_the_others_are_named(
        int sourceMw, int nearMw, int farMw, int swapped)
    {
        var active = Invariant($"p_mw,10,{sourceMw},1\np_mw,30,{nearMw},1\np_mw,40,{farMw},1\n");

        var result = await EstimateAsync(Feeder, $"{Header}v_pu,10,1,0.002\n{active}q_mvar,30,-10,1\nq_mvar,40,-5,1\n");

        Assert.Equal([swapped], Numbers(result, "rejected"));
        Assert.Equal(new double[] { 2, 3, 4 }.Except([swapped]), Numbers(result, "suspects"));
        Assert.Equal([50, 0, -30, -20], Column(result, "buses", "p_mw"), (one, other) => Math.Abs(one - other) < 0.01);
    }

    [Fact]
    public async Task A_forecast_that_fills_a_gap_is_no_disagreement()
    {
        var run = await RunAsync(Feeder, $"{Header}p_mw,30,-30,1\nq_mvar,30,-10,1\np_mw,40,-20,1\nq_mvar,40,-5,1\n", "--json");

        Assert.Equal((ExitCode.Done, ""), (run.ExitCode, run.Error));
        Assert.True(JsonElement.Parse(run.Output).GetProperty("consistent").GetBoolean());
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData(Header, "no meters")]
    [InlineData("kind,element,value\nv_pu,10,1\n", "sigma")]
    [InlineData(Header + "p_form_mw,1,5,1\n", "line 2, column kind: 'p_form_mw' is not one of")]
    [InlineData(Header + "v_pu,1,1,0.01\n", "line 2, column element: the network has no bus 1")]
    [InlineData(Header + "p_to_mw,10,1,0.01\n", "line 2, column element: 10 is not a branch")]
    [InlineData(Header + "v_pu,10.5,1,0.01\n", "not a whole number")]
    [InlineData(Header + "v_pu,10,NaN,0.01\n", "line 2, column value")]
    [InlineData(Head + "v_pu,10,1,0\nv_pu,10,1,-1\n", "line 5, column sigma: 0 is not above 0")]
    [InlineData(Head, "--false-alarms", "--false-alarms", "1")]
    public async Task Bad_input_gets_one_line_with_its_place_and_cause(string meters, string expected, params string[] options)
    {
        var run = await RunAsync(Feeder, meters, options);

        Assert.Equal((ExitCode.BadInput, ""), (run.ExitCode, run.Output));
        Assert.Contains(expected, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Meters_that_no_state_fits_are_no_estimate()
    {
        var run = await RunAsync(
            Feeder, Invariant($"{Header}v_pu,10,1,0.002\np_mw,40,-5000,1\nq_mvar,40,-5000,1\np_mw,30,0,1\nq_mvar,30,0,1\n"), "--json");

        Assert.Equal(ExitCode.NoSolution, run.ExitCode);
        Assert.Equal("not_converged", JsonElement.Parse(run.Output).GetProperty("status").GetString());
        Assert.Contains("no state fits", run.Error);
    }

    private static double[] Numbers(JsonElement json, string key) =>
        [.. json.GetProperty(key).EnumerateArray().Select(item => item.GetDouble())];

    private static double[] Column(JsonElement json, string list, string key) =>
        [.. json.GetProperty(list).EnumerateArray().Select(item => item.GetProperty(key).GetDouble())];

    private Task<ProcessResult> RunAsync(string network, string meters, params string[] options) =>
        TdrcCommand.RunAsync(["estimate", _folder.Write("network.m", network), _folder.Write("meters.csv", meters), .. options]);

    private async Task<JsonElement> EstimateAsync(string network, string meters, params string[] options)
    {
        var run = await RunAsync(network, meters, ["--json", .. options]);
        Assert.True(run.ExitCode == ExitCode.Done, run.Error);
        return JsonElement.Parse(run.Output);
    }
}
