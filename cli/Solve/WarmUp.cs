using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Solvers;

namespace Tdrc.Cli;

/// <summary>
/// Much of a short solve goes on loading and compiling code. A second core does that on a toy problem, while the first reads the case.
/// </summary>
internal sealed class WarmUp(SolveOptions options, bool writesJson) : IAsyncDisposable
{
    // Another solver could take a licence for it.
    private readonly Task _running =
        options is { Threads: > 1, Solver: SolverKind.Highs } ? Task.Run(() => Run(options.Algorithm, writesJson)) : Task.CompletedTask;

    /// <summary>The process must not end while the solver's native code runs.</summary>
    public ValueTask DisposeAsync() => new(_running);

    /// <summary>It has like units, a full line and two scenarios, so that it passes through the cuts, the tree and the prices.</summary>
    private static void Run(Algorithm algorithm, bool writesJson)
    {
        var toy = new DispatchProblem
        {
            Network = new(100, [new(1, BusType.Reference), new(2, BusType.Load)], [new(1, 2, 0, 0.1, RatingMw: 160)], []),
            Units = [.. Enumerable.Range(0, 6).Select(index => new Unit
            {
                Id = $"G{index}",
                Bus = 1 + (index / 3),
                MinMw = 30,
                MaxMw = 100,
                EnergyCostPerMwh = 20 + index,
                NoLoadCostPerHour = 300,
            })],
            Farms = [new Farm("W", 2, 50)],
            LoadMw = [[0, 0], [250, 330]],
            Outlook = new Outlook
            {
                Start = DateTimeOffset.UnixEpoch,
                Period = TimeSpan.FromHours(1),
                PeriodCount = 2,
                ForecastMw = [[20, 20]],
                Scenarios = [new("low", 0.5, [[10, 10]]), new("high", 0.5, [[30, 30]])],
            },
        };
        _ = Dispatcher.Solve(toy, new SolveOptions { Algorithm = algorithm, Threads = 1 }, CancellationToken.None);
        if (writesJson)
        {
            _ = JsonSerializer.Serialize<SolveDocument?>(null, Terminal.Json);
        }
    }
}
