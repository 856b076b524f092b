using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class SolveCommandTests : IDisposable
{
    // Energy of 400 and 2,300, and 1.959964 sigmas of upward reserve at $2 in each hour.
    private const double Optimum = 2700 + (3.919928 * 2 * 2);

    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Theory]
    [InlineData("hps", "highs")]
    [InlineData("hps-paper", "scip")]
    public async Task The_json_holds_the_schedule_its_bounds_and_its_prices(string algorithm, string solver)
    {
        var run = await _case.RunAsync("solve", "--json", "--gap", "0", "--algorithm", algorithm, "--solver", solver);

        Assert.Equal(ExitCode.Done, run.ExitCode);
        var json = JsonElement.Parse(run.Output);
        Assert.Equal("optimal", json.GetProperty("status").GetString());
        Assert.Equal(Optimum, json.GetProperty("total_cost").GetDouble(), 1e-3);
        Assert.Equal(Optimum, json.GetProperty("lower_bound").GetDouble(), 1e-3);
        Assert.Equal("independent", json.GetProperty("band").GetProperty("name").GetString());
        Assert.Equal([40, 80], Numbers(json, "units", TinyCase.OddId, "p_mw"));
        Assert.Equal([1, 1], Numbers(json, "units", TinyCase.OddId, "on"));
        Assert.Equal([20, 20], Numbers(json, "farms", "W", "scheduled_mw"));
        Assert.Equal([10, 30], Numbers(json, "prices", "buses", "2", "energy"));
        Assert.Equal([0, 20], Numbers(json, "prices", "buses", "2", "parts", "congestion"));
        var lines = json.GetProperty("prices").GetProperty("buses").GetProperty("2").GetProperty("parts").GetProperty("lines");
        Assert.Equal(20, lines[1].GetProperty("1").GetDouble());
        Assert.Equal(2, json.GetProperty("binding_lines")[0].GetProperty("period").GetInt32());
    }

    [Fact]
    public async Task The_files_leave_the_case_alone_and_keep_ids_as_text()
    {
        var before = Directory.GetFiles(_case.Folder.Combine("case")).ToDictionary(file => file, File.ReadAllText);

        var run = await _case.RunAsync("solve", "--out", _case.Folder.Combine("case"));

        Assert.Contains("optimal: $2,", run.Output);
        Assert.All(before, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
        Assert.Contains($"2030-01-01T01:00Z,'{TinyCase.OddId},1,80,", Read("case/unit-schedule.csv"));
        var page = Read("case/report.html");
        Assert.Contains("&lt;b&gt;G1", page);
        Assert.All(["Dispatch", "Commitment", "Reserves against the band", "Best cost and proven bound"], plot =>
            Assert.Contains(plot, page));
    }

    [Fact]
    public async Task An_infeasible_day_is_explained_and_one_with_no_time_is_not_called_infeasible()
    {
        var (infeasible, hurried) = (
            await _case.RunAsync("solve", "--json", "--set", "reserve_up_min_mw=180"),
            await _case.RunAsync("solve", "--json", "--time-limit", "0"));

        Assert.Equal((ExitCode.NoSolution, ExitCode.OutOfTime), (infeasible.ExitCode, hurried.ExitCode));
        Assert.Contains("2030-01-01T01:00Z: upward reserve is 10 MW short", infeasible.Error);
        Assert.Equal("infeasible", JsonElement.Parse(infeasible.Output).GetProperty("status").GetString());
        Assert.Equal("time_limit", JsonElement.Parse(hurried.Output).GetProperty("status").GetString());
    }

    [Theory]
    [InlineData("--gap", "solve", "--gap", "NaN")]
    [InlineData("--time-limit", "solve", "--time-limit", "soon")]
    [InlineData("--algorithm", "solve", "--algorithm", "magic")]
    [InlineData("exactly one", "solve", "--day", "2030-01-01")]
    [InlineData("--vary", "study", "--vary", "beta=0.5,7")]
    [InlineData("varied twice", "study", "--vary", "beta=0.5", "beta=0.6")]
    [InlineData("only with --day", "study", "--vary", "clusters=3,5")]
    [InlineData("only with --day", "study", "--vary", "load_error=0,0.02")]
    [InlineData("--shard", "study", "--vary", "beta=0.5", "--shard", "0/2")]
    public async Task A_bad_flag_gets_one_line(string words, string command, params string[] flags)
    {
        var run = await _case.RunAsync(command, flags);

        Assert.Equal((ExitCode.BadInput, ""), (run.ExitCode, run.Output));
        Assert.Contains(words, Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public async Task The_shards_of_a_study_hold_each_combination_once()
    {
        string[] flags =
            ["--vary", "gamma_lsl=0.025,0.5", "--vary", "reserve_up_min_mw=0,180", "--gap", "0", "--json", "--out", _case.Folder.Path];

        ProcessResult[] shards =
            [await _case.RunAsync("study", [.. flags, "--shard", "1/2"]), await _case.RunAsync("study", [.. flags, "--shard", "2/2"])];

        var rows = shards.SelectMany(run => JsonElement.Parse(run.Output).EnumerateArray()).ToList();
        Assert.Equal([1, 3, 2, 4], rows.Select(row => row.GetProperty("row").GetInt32()));
        Assert.Equal(Optimum, rows[0].GetProperty("total_cost").GetDouble(), 1e-3);
        Assert.Equal(2700, rows[1].GetProperty("total_cost").GetDouble(), 1e-3);
        Assert.Contains("4,0.5,180,infeasible,", Read("sweep-2-of-2.csv"));
        Assert.Contains("<svg", Read("sweep-1-of-2.html"));

        // The last shard has merged them, and a run of the whole finds nothing left to solve.
        var merged = Read("sweep.json");
        var whole = await _case.RunAsync("study", flags);
        Assert.Contains("4 rows were solved earlier", whole.Error);
        Assert.Equal(merged, whole.Output);
        Assert.DoesNotContain("solved earlier", (await _case.RunAsync("study", [.. flags, "--set", "beta=0.5"])).Error);
    }

    private static IEnumerable<double> Numbers(JsonElement json, params string[] path) =>
        path.Aggregate(json, (element, key) => element.GetProperty(key)).EnumerateArray().Select(number => number.GetDouble());

    private string Read(string file) => File.ReadAllText(_case.Folder.Combine(file));
}
