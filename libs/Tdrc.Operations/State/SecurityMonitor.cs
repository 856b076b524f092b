using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <param name="Outages">The worst first; empty if the state itself has no AC solution.</param>
/// <param name="Took">Wall time.</param>
internal sealed record SecurityAnalysis(DateTimeOffset Time, bool IsOfEstimate, IReadOnlyList<OutageResult> Outages, TimeSpan Took);

/// <summary>Analyses the contingencies when that is due, and keeps a condition for each limit that one of them would break.</summary>
internal sealed class SecurityMonitor(GridCase grid, OperatingSettings settings)
{
    public const string ViolationPrefix = "n-1.";

    private const double LiveMinutes = 5;
    private const double LockstepMinutes = 15;
    private const int NamedInSummary = 3;

    private readonly CaseFlow _solver = new(grid);
    private readonly StudyLimits _limits = new(UsesEmergencyRatings: true, settings.OutageVoltageMargin);
    private GridState? _analysed;

    public IReadOnlyList<Condition> Conditions { get; private set; } = [];

    /// <summary>The same for as long as this outage breaks this limit.</summary>
    public static string KeyOf(GridCase grid, Outage outage, Stress stress)
    {
        var lost = outage.Kind == OutageKind.Branch ? Invariant($"branch.{outage.Index + 1}") : $"unit.{grid.Units[outage.Index].Id}";
        return $"{ViolationPrefix}{lost}." + stress.Kind switch
        {
            LimitKind.Overload => Invariant($"overload.{stress.Index + 1}"),
            LimitKind.LowVoltage or LimitKind.HighVoltage => Invariant($"voltage.{grid.Network.Buses[stress.Index].Id}"),
            LimitKind.Shortfall => "shortfall",
            _ => "no-solution",
        };
    }

    public void StandBy() => _analysed = null;

    /// <returns>Null if none was due.</returns>
    public SecurityAnalysis? RunIfDue(NetworkAnalysis now, bool isLockstep, CancellationToken cancellation)
    {
        var state = now.State;
        var minutes = settings.SecurityMinutes ?? (isLockstep ? LockstepMinutes : LiveMinutes);
        if (state.Time < _analysed?.Time.AddMinutes(minutes) && state.Outages.Match(_analysed.Outages))
        {
            return null;
        }

        var began = Stopwatch.GetTimestamp();
        var outages = ContingencyAnalysis.Run(grid, _solver, now.EstimatedPoint, _limits, now.Flow, cancellation: cancellation);
        _analysed = state;

        // A state with no AC solution shows nothing, and is no more secure for that.
        if (outages.Count > 0)
        {
            Conditions = [.. Summary(outages), .. Violations(outages)];
        }

        return new SecurityAnalysis(state.Time, state.IsEstimated, outages, Stopwatch.GetElapsedTime(began));
    }

    private string Describe(Outage outage, Stress stress) => $"without {outage.Describe(grid)}, {stress.Describe(grid.Network)}";

    private IEnumerable<Condition> Summary(IReadOnlyList<OutageResult> outages)
    {
        var insecure = outages.Where(outage => outage.Violations.Any()).ToList();
        var worst = insecure.Take(NamedInSummary).Select(outage => Describe(outage.Outage, outage.Stresses[0]));
        return insecure.Count == 0 ? []
            : [Condition.Warning("n-1", Invariant($"{insecure.Count} single outage(s) would break a limit: {string.Join("; ", worst)}."))];
    }

    // One that has been raised stays for as long as its limit is near.
    private List<Condition> Violations(IReadOnlyList<OutageResult> outages)
    {
        var raised = Conditions.Select(condition => condition.Key).ToHashSet();
        return [.. (from outage in outages
                    from stress in outage.Stresses
                    let key = KeyOf(grid, outage.Outage, stress)
                    where stress.IsViolation || raised.Contains(key)
                    select Condition.Warning(key, $"N-1: {Describe(outage.Outage, stress)}.")).DistinctBy(condition => condition.Key)];
    }
}
