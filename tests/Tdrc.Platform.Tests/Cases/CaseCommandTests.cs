using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class CaseCommandTests : IDisposable
{
    private const string TwoBuses = """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 138 1 1.1 0.9; 2 1 80 9 0 0 1 1 0 138 1 1.1 0.9];
        mpc.gen = [1 80 0 50 -50 1 100 1 200 10];
        mpc.branch = [1 2 0.01 0.1 0 150 0 0 0 0 1];
        """;

    private readonly TempFolder _folder = new();

    private string Case => _folder.Combine("case");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_demo_written_out_reads_back_as_the_demo()
    {
        Assert.Equal(ExitCode.Done, (await TdrcCommand.RunAsync("init", Case)).ExitCode);

        var (written, builtIn) = (await TdrcCommand.RunAsync("check", Case), await TdrcCommand.RunAsync("check", "demo"));
        Assert.StartsWith("demo (synthetic)", builtIn.Output);
        Assert.Equal(builtIn, written with { Output = $"demo{written.Output["case".Length..]}" });
    }

    [Fact]
    public async Task A_case_from_a_network_says_what_was_assumed_and_is_not_written_over()
    {
        string[] init = ["init", Case, "--from", _folder.Write("two.m", TwoBuses), "--farms", "0", "--json"];
        using var json = JsonDocument.Parse((await TdrcCommand.RunAsync(init)).Output);

        Assert.Equal(80, json.RootElement.GetProperty("case").GetProperty("load").GetProperty("peak_mw").GetDouble());
        Assert.Equal(
            json.RootElement.GetProperty("assumptions").EnumerateArray().Select(line => line.GetString()),
            File.ReadLines(Path.Combine(Case, "assumptions.txt")));
        Assert.Equal(ExitCode.BadInput, (await TdrcCommand.RunAsync(init)).ExitCode);
    }

    [Fact]
    public async Task Check_lists_every_problem_where_other_commands_give_one_line()
    {
        await TdrcCommand.RunAsync("init", Case, "--from", _folder.Write("two.m", TwoBuses), "--farms", "0");
        _folder.Write("case/units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nA,9,0,x,1\n");

        var check = await TdrcCommand.RunAsync("check", Case, "--json", "--set", "bta=1");
        using var json = JsonDocument.Parse(check.Output);
        Assert.Equal(ExitCode.BadInput, check.ExitCode);
        Assert.Equal(
            ["", "line 2, column bus", "line 2, column p_max_mw"],
            json.RootElement.GetProperty("problems").EnumerateArray().Select(problem => problem.GetProperty("place").GetString()));

        var forecast = await TdrcCommand.RunAsync("forecast", Case, "--day", "2024-10-01", "--out", _folder.Combine("outlook"));
        Assert.Equal((ExitCode.BadInput, ""), (forecast.ExitCode, forecast.Output));
        Assert.Contains("units.csv, line 2, column bus: bus 9 is not in the network", Assert.Single(forecast.Error.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("--farms: needs --from", "init", "unused", "--farms", "3")]
    [InlineData("nowhere: case folder not found", "check", "nowhere")]
    [InlineData("nowhere: is not a folder", "import", "sg126", "nowhere", "--out", "unused")]
    public async Task Bad_usage_is_refused(string message, params string[] args)
    {
        var run = await TdrcCommand.RunAsync(args);

        Assert.Equal(ExitCode.BadInput, run.ExitCode);
        Assert.Contains(message, run.Output + run.Error);
    }
}
