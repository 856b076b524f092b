using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>A schedule with its AC check.</summary>
/// <param name="Problem">As it was last solved.</param>
/// <param name="Checks">By period; null for one that was not checked. Empty if there is no schedule.</param>
/// <param name="Views">By period, for the next problem to start from.</param>
internal sealed record Operation(
    DispatchProblem Problem, DispatchResult Result, IReadOnlyList<AcDispatch?> Checks, IReadOnlyList<NetworkView> Views)
{
    private const double TrifleMw = 0.5;

    /// <summary>Of the load. Reserve that is short by less may be so only because a start would cost more than its price.</summary>
    private const double ReserveTolerance = 0.005;

    public IEnumerable<string> Breaches => Enumerable.Range(0, Problem.PeriodCount).SelectMany(BreachesIn);

    /// <summary>The limits that a period cannot keep, in words. On the network, an AC check has the last word.</summary>
    public IEnumerable<string> BreachesIn(int t)
    {
        var check = Checks.ElementAtOrDefault(t) is { Flow.Converged: true } converged ? converged : null;
        var loadMw = Problem.LoadMw.Sum(bus => bus[t]);
        var scheduled = Broken(t).Where(broken => broken.Kind switch
        {
            ViolationKind.Shed or ViolationKind.Overload => check is null,
            ViolationKind.BandLow or ViolationKind.ReserveUp => broken.Mw > ReserveTolerance * loadMw,
            _ => true,
        });
        var time = TimeText.Format(Problem.Outlook.TimeOf(t));
        return [.. (check?.Breaches ?? []).Select(breach => $"{time}: {breach}"), .. scheduled.Select(broken => broken.Description)];
    }

    /// <summary>
    /// What the DC schedule breaks in a period, the largest first. Too little room for high wind only risks curtailment, and a store's
    /// final energy is a wish.
    /// </summary>
    public IEnumerable<Violation> Broken(int t) => (Result.Schedule?.Violations ?? [])
        .Where(broken => broken is { Scenario: null, MwBeyondMargin: > TrifleMw } && broken.Period == t)
        .Where(broken => broken.Kind is not (ViolationKind.BandHigh or ViolationKind.FinalEnergy))
        .OrderByDescending(broken => broken.MwBeyondMargin);
}
