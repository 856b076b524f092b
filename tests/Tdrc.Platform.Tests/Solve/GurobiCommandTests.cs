using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

/// <summary>A process loads Gurobi once, so each of these has its own.</summary>
public sealed class GurobiCommandTests : IDisposable
{
    private readonly TinyCase _case = new();

    private string Home => _case.Folder.Combine("gurobi");

    [Theory]
    [InlineData(11, "hps")]
    [InlineData(12, "extensive")]
    [InlineData(13, "ccg")]
    public async Task Each_version_solves_with_two_sessions_and_one_thread_and_prints_only_json(int version, string algorithm)
    {
        await GurobiStandIn.BuildAsync(version, Home);

        var run = await SolveAsync(algorithm, ("GUROBI_HOME", Home), ("STAND_IN_SESSIONS", "2"), ("STAND_IN_THREADS", "1"));

        Assert.True(run.ExitCode == ExitCode.Done, run.Error);
        Assert.Equal(CostOf(await _case.RunAsync("solve", "--json")), CostOf(run), 1e-6);
    }

    [Theory]
    [InlineData(13, "STAND_IN_SESSIONS", "error 10009: The stand-in's licence has no session left")]
    [InlineData(13, "STAND_IN_COLUMNS", "error 10010: The model is too large for the stand-in's licence")]
    [InlineData(10, "STAND_IN_COLUMNS", "Gurobi 10.0.1 is too old")]
    public async Task A_refusal_is_told_in_gurobis_own_words(int version, string limit, string words)
    {
        var library = await GurobiStandIn.BuildAsync(version, Home);

        AssertRefused(words, await SolveAsync("hps", (GurobiStandIn.Variable, library), (limit, "0")));
    }

    [Theory]
    [InlineData("GUROBI_HOME", "has none of")]
    [InlineData(GurobiStandIn.Variable, "did not load")]
    public async Task A_wrong_path_is_named_with_what_to_install(string variable, string words)
    {
        var run = await SolveAsync("hps", (variable, Home));

        AssertRefused(words, run);
        Assert.Contains($"{variable}: {Home}", run.Error);
        Assert.Contains("Install Gurobi", run.Error);
    }

    public void Dispose() => _case.Dispose();

    private static double CostOf(ProcessResult run) => JsonElement.Parse(run.Output).GetProperty("total_cost").GetDouble();

    private static void AssertRefused(string words, ProcessResult run)
    {
        Assert.Equal((ExitCode.BadInput, ""), (run.ExitCode, run.Output));
        Assert.Contains(words, run.Error.Trim().Split('\n')[^1]);
    }

    private Task<ProcessResult> SolveAsync(string algorithm, params (string Name, string Value)[] variables) => TdrcCommand.RunWithAsync(
        [(GurobiStandIn.Variable, ""), .. variables],
        "solve", _case.Folder.Combine("case"), "--outlook", _case.Folder.Combine("outlook"),
        "--solver", "gurobi", "--algorithm", algorithm, "--threads", "1", "--json");
}
