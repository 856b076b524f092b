using System.Text.Json;
using Tdrc.Cli;
using Tdrc.Platform.Tests.Up;

namespace Tdrc.Platform.Tests.Compare;

public sealed class CompareCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _case;

    public CompareCommandTests() => _case = SmallCase.WriteTo(_folder);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_run_is_that_of_simulate_with_the_same_disturbances_and_hindsight_lies_below_all()
    {
        _folder.Write("step.csv", "minute,kind,size\n20,load-step,60\n");
        var scenario = _folder.Combine("step.csv");

        var compared = Json(await CompareAsync("--scenario", scenario, "--policy", "tdrc", "paper", "stochastic", "robust", "fixed:50"));
        var simulated = Json(await TdrcCommand.RunAsync(
            "simulate", _case, "--start", "2024-01-03", "--hours", "1", "--direct", "--policy", "fixed:50", "--scenario", scenario,
            "--json"));

        var days = compared.GetProperty("runs").EnumerateArray().ToLookup(
            run => run.GetProperty("start").GetDateTimeOffset().Day, run => run.GetProperty("result").GetProperty("cost").GetDouble());
        Assert.Equal([2, 3], days.Select(day => day.Key));
        Assert.Equal(simulated.GetProperty("cost").GetDouble(), days[3].ElementAt(4));
        Assert.All(days, costs => Assert.All(costs.SkipLast(1), cost => Assert.InRange(costs.Last(), 0.5 * cost, cost)));
        Assert.Equal(
            days.Average(costs => costs.First() - costs.Last()),
            compared.GetProperty("policies")[0].GetProperty("above_hindsight").GetProperty("mean").GetDouble(),
            tolerance: 1e-6);
        Assert.Equal("fixed:50", compared.GetProperty("best_fixed").GetString());
    }

    [Fact]
    public async Task Shards_and_a_resumed_job_merge_to_what_one_process_gives()
    {
        string[] policies = ["--policy", "tdrc", "--policy", "fixed:50"];
        var folder = _folder.Combine("out");
        var whole = await CompareAsync([.. policies, "--threads", "1"]);

        var first = await CompareAsync([.. policies, "--out", folder, "--shard", "4/4"]);
        Assert.Equal(5, Json(first).GetProperty("runs_missing").GetInt32());
        Assert.False(File.Exists(Path.Combine(folder, "report.html")));
        await CompareAsync([.. policies, "--out", folder, "--shard", "1/3"]);
        var cut = Directory.GetFiles(Path.Combine(folder, "pieces"))[0];
        File.WriteAllText(cut, File.ReadAllText(cut)[..40]);
        var merged = await CompareAsync([.. policies, "--out", folder]);

        Assert.Contains("4 runs to do, and 2 found", merged.Error);
        Assert.Contains($"{cut}: this piece is damaged", merged.Error);
        Assert.Equal(whole.Output, merged.Output);
        Assert.Contains("Cost above tdrc", File.ReadAllText(Path.Combine(folder, "report.html")));
        Assert.Equal(7, File.ReadAllLines(Path.Combine(folder, "runs.csv")).Length);
    }

    [Fact]
    public async Task Runs_of_other_data_or_settings_are_not_taken_from_the_folder()
    {
        string[] flags = ["--policy", "fixed:50", "--every", "2", "--out", _folder.Combine("out")];
        await CompareAsync(flags);

        Assert.Contains("0 runs to do", (await CompareAsync(flags)).Error);
        Assert.Contains("2 runs to do", (await CompareAsync([.. flags, "--config", "Gateway:Simulator:Seed=2"])).Error);
        var wind = Path.Combine(_case, "wind.csv");
        File.WriteAllText(wind, File.ReadAllText(wind).Replace(",18\n", ",17\n", StringComparison.Ordinal));
        Assert.Contains("2 runs to do", (await CompareAsync(flags)).Error);
    }

    [Fact]
    public async Task A_task_of_a_slurm_array_takes_its_own_part()
    {
        (string, string)[] task = [.. new[] { ("ID", "1"), ("MIN", "0"), ("MAX", "3"), ("COUNT", "4") }
            .Select(pair => ($"SLURM_ARRAY_TASK_{pair.Item1}", pair.Item2))];

        var run = await TdrcCommand.RunWithAsync(task, Arguments("--policy", "tdrc", "--shard", "slurm", "--out", _folder.Combine("out")));

        Assert.Contains("1/1 2024-01-02T00:00Z hindsight", run.Error);
    }

    [Theory]
    [InlineData("'greedy' is no policy", "--policy", "greedy")]
    [InlineData("name a policy", "--policy", "hindsight")]
    [InlineData("needs a reserve in MW", "--policy", "fixed:-5")]
    [InlineData("--policy: unknown key", "--policy", "tdrc:gama_lsl=0.1")]
    [InlineData("there is no such file", "--policy", "missing.py")]
    [InlineData("give --out too", "--shard", "1/2")]
    [InlineData("sbatch --array", "--shard", "slurm")]
    [InlineData("--every: 0 is not", "--every", "0")]
    public async Task A_bad_flag_gets_one_line_before_anything_runs(string words, params string[] flags)
    {
        var run = await CompareAsync(flags);

        Assert.Equal((ExitCode.BadInput, ""), (run.ExitCode, run.Output));
        Assert.Contains(words, Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public async Task A_day_past_the_records_is_refused_before_anything_runs()
    {
        var run = await TdrcCommand.RunAsync("compare", _case, "--from", "2024-01-02", "--to", "2024-01-05");

        Assert.Equal(ExitCode.BadInput, run.ExitCode);
        Assert.StartsWith("tdrc: --to: a run would end at 2024-01-06", run.Error);
    }

    private static JsonElement Json(ProcessResult run)
    {
        Assert.True(run.ExitCode == 0, run.Error);
        return JsonElement.Parse(run.Output);
    }

    private string[] Arguments(params string[] flags) =>
        ["compare", _case, "--from", "2024-01-02", "--to", "2024-01-03", "--hours", "1", "--json", .. flags];

    private Task<ProcessResult> CompareAsync(params string[] flags) => TdrcCommand.RunAsync(Arguments(flags));
}
