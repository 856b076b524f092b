using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Cli;

namespace Tdrc.Ems.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private const string Start = "2024-03-01T23:00Z";

    private readonly TempFolder _folder = new();

    public SimulateCommandTests()
    {
        var grid = SmallGrid.Create(swingMw: 50);
        CaseFolder.Write(grid with { Units = [grid.Units[0] with { Id = "<b>A&B" }, .. grid.Units.Skip(1)] }, Case);
    }

    private string Case => _folder.Combine("small");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_chain_runs_through_midnight_an_rtu_outage_and_a_trip_as_the_direct_run_does()
    {
        var scenario = _folder.Write("s.csv", "minute,kind,target,duration_minutes\n20,rtu-outage,rtu2,20\n67,unit-trip,largest,\n");
        string[] arguments = ["simulate", Case, "--start", Start, "--hours", "2", "--scenario", scenario];

        var chain = await JsonAsync([.. arguments, "--data", _folder.Combine("data")]);
        var direct = await JsonAsync([.. arguments, "--direct"]);

        foreach (var run in new[] { chain, direct })
        {
            Assert.Equal(3, Number(run, "plans"));
            Assert.InRange(Number(run, "redispatches"), 9, 25);
            Assert.True(Number(run, "commands_sent") > 8);
            Assert.Equal(Number(run, "commands_sent"), Number(run, "commands_confirmed"));
            Assert.InRange(Number(run.GetProperty("disturbances")[1], "frequency_restored_minutes"), 1, 30);
            Assert.Contains("telemetry", run.GetProperty("alarms").EnumerateArray().Select(alarm => alarm.GetProperty("key").GetString()));
        }

        Assert.True(Number(chain, "samples_stored") > 1000);
        Assert.True(Number(chain, "command_p99_ms") > 0);
        Assert.Equal(Number(direct, "frequency_min_hz"), Number(chain, "frequency_min_hz"), tolerance: 0.1);

        var again = await RunAsync([.. arguments, "--data", _folder.Combine("data")]);
        Assert.Equal(ExitCode.BadInput, again.Code);
        Assert.Contains("use an empty folder", again.Error);
    }

    [Fact]
    public async Task The_chain_runs_on_postgres_and_mosquitto_and_refuses_a_database_from_later()
    {
        await using var postgres = await PostgresServer.StartAsync(Hosting.FreePort.Next());
        await using var broker = await MosquittoServer.StartAsync(Hosting.FreePort.Next());
        var database = await postgres.CreateDatabaseAsync();
        string[] arguments = ["simulate", Case, "--start", Start, "--hours", "0.5", "--db", database, "--mqtt", broker.PlainUrl];

        var run = await JsonAsync(arguments);
        var again = await RunAsync(arguments);

        Assert.Equal(Number(run, "commands_sent"), Number(run, "commands_confirmed"));
        Assert.InRange(int.Parse(await postgres.QueryAsync(database, "select count(*) from samples"), provider: null),
            Number(run, "samples_stored"), 1e5);
        Assert.Equal(ExitCode.BadInput, again.Code);
        Assert.Contains("use an empty one", again.Error);
    }

    [Fact]
    public async Task The_report_keeps_names_as_text_and_its_plan_can_be_solved_again()
    {
        var output = _folder.Combine("out");
        var run = await RunAsync(
            ["simulate", Case, "--start", Start, "--hours", "1", "--direct", "--out", output, "--config", "Ems:PlanGap=0"]);

        Assert.Contains("Commands confirmed", run.Out);
        var page = File.ReadAllText(Path.Combine(output, "report.html"));
        Assert.Contains("&lt;b&gt;A&amp;B", page);
        Assert.DoesNotContain("<b>", page);
        Assert.Equal(62, File.ReadAllLines(Path.Combine(output, "trace.csv")).Length);

        var plan = Path.Combine(output, "plan-1.json");
        var costThen = Number(JsonElement.Parse(File.ReadAllText(plan)), "total_cost");
        Assert.Equal(
            costThen, Number(await JsonAsync(["solve", Case, "--plan", plan, "--gap", "0"]), "total_cost"), tolerance: 1e-6 * costThen);
        Assert.True(Number(await JsonAsync(["solve", Case, "--plan", plan, "--set", "reserve_down_min_mw=150"]), "total_cost") > costThen
            + 100);
    }

    [Fact]
    public async Task A_trip_on_a_step_has_its_effect_before_the_ems_answers()
    {
        var scenario = _folder.Write("s.csv", "minute,kind,target\n5,line-trip,most-loaded\n");
        var output = _folder.Combine("out");

        await JsonAsync(["simulate", Case, "--start", Start, "--hours", "0.1", "--direct", "--scenario", scenario, "--out", output]);

        var times = File.ReadLines(Path.Combine(output, "trace.csv")).Select(row => row.Split(',')[0]).TakeLast(3);
        Assert.Equal(["2024-03-01T23:04Z", "2024-03-01T23:05:02Z", "2024-03-01T23:06Z"], times);
    }

    [Fact]
    public async Task The_end_of_a_load_step_has_a_recovery_of_its_own()
    {
        var scenario = _folder.Write("s.csv", "minute,kind,size,duration_minutes\n5,load-step,100,40\n");

        var run = await JsonAsync(["simulate", Case, "--start", Start, "--hours", "1.2", "--direct", "--scenario", scenario]);

        var step = run.GetProperty("disturbances")[0];
        Assert.InRange(Number(step, "frequency_restored_minutes"), 1, 15);
        Assert.InRange(Number(step.GetProperty("after_end"), "frequency_restored_minutes"), 1, 15);
    }

    [Theory]
    [InlineData("--hours 0", "--hours: '0' is not a number from 0.01")]
    [InlineData("--hours NaN", "is not a number")]
    [InlineData("--hours 50", "the case's records end at 2024-03-04T00:00Z")]
    [InlineData("--hours 1 --step-seconds 7", "--step-seconds: 7 does not divide")]
    [InlineData("--hours 1 --direct --mqtt mqtt://127.0.0.1:1", "--mqtt: --direct runs no services")]
    [InlineData("--hours 1 --config Ems:LineMargin=2", "Ems:LineMargin")]
    [InlineData("--hours 1 --direct --config Ems:Margin=0.1", "there is no such setting")]
    [InlineData("--hours 1 --scenario missing.csv", "missing.csv")]
    public async Task Bad_input_gets_one_line_that_names_it(string options, string cause)
    {
        var run = await RunAsync(["simulate", Case, "--start", Start, .. options.Split(' ')]);

        Assert.Equal((ExitCode.BadInput, ""), (run.Code, run.Out));
        Assert.Contains(cause, Assert.Single(run.Error.Split('\n'), line => line.StartsWith("tdrc: ", StringComparison.Ordinal)));
    }

    private static double Number(JsonElement element, string key) => element.GetProperty(key).GetDouble();

    private static async Task<JsonElement> JsonAsync(string[] arguments)
    {
        var run = await RunAsync([.. arguments, "--json"]);
        Assert.True(run.Code == ExitCode.Done, run.Error);
        return JsonElement.Parse(run.Out);
    }

    private static async Task<(int Code, string Out, string Error)> RunAsync(string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var code = await CommandLine.RunAsync(arguments, new Terminal(output, error), TestContext.Current.CancellationToken);
        return (code, output.ToString(), error.ToString());
    }
}
