using System.Diagnostics;
using System.Globalization;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Cli.Policies;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>What Python adds to a decision on the 126-bus grid, and what a policy saves that asks for no proposal.</summary>
internal static class PolicyBenchmark
{
    private const double TargetMs = 5;
    private const int Hours = 24;

    /// <returns>Whether the targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        Environment.SetEnvironmentVariable("PYTHONPATH", Repository.PathOf("python"));
        using var folder = new TempFolder();
        folder.Write("accept.py", "def policy(observation, ems):\n    return None\n");
        var grid = CaseFolder.Load(ObservedDay.Case);

        // The second run is timed, when the wind model is cached and the code is compiled.
        await RunAsync(grid, policy: null, hours: 2);
        await using var python = await PythonPolicy.StartAsync(folder.Combine("accept.py"), Console.Error, CancellationToken.None);
        var timed = new Timed(python.Policy);
        var taking = await RunAsync(grid, timed, Hours);
        var own = await RunAsync(grid, new Replay(taking.Orders), Hours);

        double[] addedMs = [.. timed.Took.Select(took => took.TotalMilliseconds).Order()];
        var (medianMs, p95Ms) = (addedMs[addedMs.Length / 2], addedMs[(int)(0.95 * addedMs.Length)]);
        output.WriteLine(Invariant($"Python adds {medianMs:F2} ms to a decision (target: {TargetMs}), p95 {p95Ms:F2} ms"));
        foreach (var (name, run) in new[] { ("Taking each proposal", taking), ("Giving the same orders itself", own) })
        {
            output.WriteLine(Invariant($"{name}: {run.Solves} solves, {run.Took.TotalSeconds:F1} s, cost {run.Cost:F2}"));
        }

        return medianMs < TargetMs && own.Solves == 0 && own.Cost == taking.Cost;
    }

    private static async Task<Run> RunAsync(GridCase grid, IPolicy? policy, int hours)
    {
        var start = DateTimeOffset.Parse(ObservedDay.Default, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        var field = new SimulatedField(grid, new GridSimulator(grid, start), rtuCount: 1);
        var models = new ModelCache(ModelCache.Folder, TextWriter.Null);
        var platform =
            new DirectPlatform(grid, new OperatingSettings { KeepsPrices = false }, field, models.LoadOrTrain) { Policy = policy };
        var solves = 0;
        Dictionary<DateTimeOffset, Order[]> orders = [];
        platform.Journal.PlanMade += _ => solves++;
        platform.Journal.Decided += decision => solves += decision.Solved is null ? 0 : 1;
        platform.Journal.OrdersAnswered += outcomes => orders[field.Simulator.Time] = [.. outcomes.Select(outcome => outcome.Order)];
        var began = Stopwatch.GetTimestamp();
        var log = await new SimulationRun(start, start.AddHours(hours), TimeSpan.FromMinutes(1), [])
            .RunAsync(platform, _ => { }, CancellationToken.None);
        return new Run(log.Totals.Cost, solves, Stopwatch.GetElapsedTime(began), orders);
    }

    private sealed record Run(double Cost, int Solves, TimeSpan Took, Dictionary<DateTimeOffset, Order[]> Orders);

    /// <summary>From the situation to the answer: writing the observation, the pipes, and Python's reading and replying.</summary>
    private sealed class Timed(IPolicy policy) : IPolicy
    {
        public List<TimeSpan> Took { get; } = [];

        public async Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation)
        {
            var began = Stopwatch.GetTimestamp();
            var answer = await policy.DecideAsync(situation, cancellation);
            Took.Add(Stopwatch.GetElapsedTime(began));
            return answer;
        }
    }

    private sealed class Replay(Dictionary<DateTimeOffset, Order[]> orders) : IPolicy
    {
        public Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation) =>
            Task.FromResult(new Answer { Orders = orders.GetValueOrDefault(situation.State.Time, []) });
    }
}
