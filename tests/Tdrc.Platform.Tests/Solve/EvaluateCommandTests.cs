using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public async Task It_finds_the_hour_whose_reserve_is_behind_a_full_line_and_names_the_way_on()
    {
        var run = await _case.RunAsync("solve", "--evaluate", "2000", "--json", "--out", _case.Folder.Path);

        var evaluation = JsonElement.Parse(run.Output).GetProperty("evaluation");
        double[] Chances(string key) => [.. evaluation.GetProperty(key).EnumerateArray().Select(chance => chance.GetDouble())];
        Assert.All(Chances("below_band_chance"), chance => Assert.InRange(chance, 0.015, 0.035));
        Assert.Equal(Chances("below_band_chance")[0], Chances("shed_chance")[0], 1e-3);
        Assert.Equal(0, Chances("shed_inside_band_chance")[0]);

        // With the line full, any wind below the forecast is shed: half the time, and σ/√(2π) MW on average.
        Assert.InRange(Chances("shed_chance")[1], 0.46, 0.54);
        Assert.InRange(Chances("expected_shed_mw")[1], 0.72, 0.88);
        Assert.Equal(2, evaluation.GetProperty("periods_over_shed_risk").EnumerateArray().Single().GetInt32());
        Assert.False(evaluation.GetProperty("keeps_cost").GetBoolean());
        Assert.Contains("scenarios=tails", evaluation.GetProperty("findings").EnumerateArray().Last().GetString());
        Assert.StartsWith(
            FormattableString.Invariant($"2030-01-01T01:00Z,0.025,{Chances("shed_chance")[1]},"),
            File.ReadAllLines(_case.Folder.Combine("evaluation.csv"))[2]);
        Assert.Contains("Chance of shedding", File.ReadAllText(_case.Folder.Combine("report.html")));
    }

    [Fact]
    public async Task The_seed_decides_the_samples_on_any_number_of_cores()
    {
        async Task<string> HeadlineAsync(params string[] flags)
        {
            var run = await _case.RunAsync("solve", ["--evaluate", "300", .. flags]);
            Assert.DoesNotContain("no effect", run.Error);
            return run.Output.Split('\n').Single(line => line.StartsWith("On 300 fresh samples", StringComparison.Ordinal));
        }

        var first = await HeadlineAsync("--threads", "1");

        Assert.Equal(first, await HeadlineAsync("--threads", "2"));
        Assert.NotEqual(first, await HeadlineAsync("--set", "seed=2"));
    }

    [Fact]
    public async Task Tail_scenarios_deliver_the_reserve_that_typical_ones_leave_behind_the_line()
    {
        var start = new DateTimeOffset(2029, 12, 31, 0, 0, 0, TimeSpan.Zero);
        string Hours(string column, int count, int mw) =>
            $"time,{column}\n{string.Concat(Enumerable.Range(0, count).Select(hour => $"{TimeText.Format(start.AddHours(hour))},{mw}\n"))}";
        _case.Folder.Write("case/wind.csv", Hours("W", 24, 25));
        _case.Folder.Write("case/load.csv", Hours("load_mw", 48, 150));

        async Task<double> ShedInsideBandAsync(string scenarios)
        {
            var run = await TdrcCommand.RunAsync(
            [
                "solve", _case.Folder.Combine("case"), "--day", "2030-01-01", "--evaluate", "500", "--json",
                "--set", "horizon_h=4", "--set", "clusters=3", "--set", $"scenarios={scenarios}",
            ]);
            return JsonElement.Parse(run.Output).GetProperty("evaluation").GetProperty("shed_inside_band_chance")
                .EnumerateArray().Average(chance => chance.GetDouble());
        }

        Assert.InRange(await ShedInsideBandAsync("typical"), 0.05, 1);
        Assert.Equal(0, await ShedInsideBandAsync("tails"));
    }

    [Theory]
    [InlineData("from 2 to 100000", "--evaluate", "1")]
    [InlineData("from 2 to 100000", "--evaluate", "many")]
    [InlineData("sigma.csv", "--evaluate", "10")]
    public async Task It_refuses_what_it_cannot_sample_before_it_solves(string words, params string[] flags)
    {
        File.Delete(_case.Folder.Combine("outlook/sigma.csv"));
        _case.Folder.Write(
            "outlook/band.csv",
            "time,low_mw,high_mw,gamma_lsl,gamma_wpcl\n2030-01-01T00:00Z,9,30,0.025,0.05\n2030-01-01T01:00Z,9,30,0.025,0.05\n");

        var run = await _case.RunAsync("solve", flags);

        Assert.Equal((ExitCode.BadInput, ""), (run.ExitCode, run.Output));
        Assert.Contains(words, Assert.Single(run.Error.Split('\n'), line => line.StartsWith("tdrc: --evaluate", StringComparison.Ordinal)));
    }
}
