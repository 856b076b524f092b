using Tdrc.Cases;
using Tdrc.Cli.Policies;
using Tdrc.Gateway;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.Wind;

namespace Tdrc.Cli.Compare;

/// <summary>The span that every policy runs, from the case's initial state.</summary>
internal sealed record ContestDay(DateTimeOffset Start, int Hours, IReadOnlyList<ScheduledDisturbance> Scenario);

/// <summary>One policy on one day.</summary>
/// <param name="Policy">Null for hindsight.</param>
/// <param name="Key">The fingerprint of all that its result depends on.</param>
internal sealed record Piece(ContestDay Day, PolicyChoice? Policy, string Key)
{
    public const string Hindsight = "hindsight";

    public string Name => Policy?.Name ?? Hindsight;
}

/// <summary>Runs pieces. A policy's is the same run as <c>tdrc simulate --direct</c> makes of that day.</summary>
/// <param name="log">It must allow several threads.</param>
internal sealed class Contest(GridCase grid, OperatingSettings ems, GatewaySettings gateway, TextWriter log)
{
    private static readonly TimeSpan Step = TimeSpan.FromMinutes(1);

    private readonly OperatingSettings _ems = ems with { KeepsPrices = false, PlanThreads = 1 };
    private readonly ModelCache _models = new(ModelCache.Folder, log) { ShowsProgress = false };
    private readonly Lock _training = new();

    /// <summary>Day by day, so that neighbours share a wind model: each policy, and then hindsight.</summary>
    public IReadOnlyList<Piece> Pieces(IEnumerable<ContestDay> days, IReadOnlyList<PolicyChoice> policies)
    {
        var shared = Fingerprint.OfRun(new { Case = Fingerprint.OfCase(grid), Ems = _ems, gateway.Simulator, gateway.Rtus });
        (PolicyChoice? Policy, string Key)[] entrants = [.. policies.Select(policy => (policy, KeyOf(policy))), (null, Piece.Hindsight)];
        return [.. days.SelectMany(day =>
            entrants.Select(entrant => new Piece(day, entrant.Policy, Fingerprint.Of(new { shared, day, entrant.Key }))))];
    }

    public async Task<RunResult> RunAsync(Piece piece, CancellationToken cancellation)
    {
        var day = piece.Day;
        var simulator = new GridSimulator(grid, day.Start, gateway.Simulator);
        if (piece.Policy is not { } policy)
        {
            simulator.Schedule(day.Scenario);
            return Hindsight.Of(grid, simulator, day.Hours, _ems, cancellation);
        }

        await using var python = await policy.StartAsync(log, cancellation);
        var settings = _ems with { FixedReserveMw = policy.FixedReserveMw ?? _ems.FixedReserveMw };
        var field = new SimulatedField(grid, simulator, gateway.Rtus);
        var platform = new DirectPlatform(policy.Apply(grid), settings, field, Train) { Policy = python?.Policy };
        var run = new SimulationRun(day.Start, day.Start.AddHours(day.Hours), Step, day.Scenario);
        return RunResult.Of(new SimulationSummary(grid, await run.RunAsync(platform, _ => { }, cancellation)));
    }

    private static string KeyOf(PolicyChoice policy) => Fingerprint.Of(new
    {
        policy.Overrides,
        policy.FixedReserveMw,
        Source = policy.PythonFile is { } path ? File.ReadAllBytes(path) : null,
    });

    /// <summary>One at a time, so that the second piece of a day finds the first one's model.</summary>
    private WindModel? Train(IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider, CancellationToken cancellation)
    {
        lock (_training)
        {
            return _models.LoadOrTrain(farms, history, provider, cancellation);
        }
    }
}
