using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <param name="FrequencyRestoredMinutes">Until frequency stayed within its limits; null if it was outside them an hour later.</param>
/// <param name="FlowsRestoredMinutes">The same for every branch's rating.</param>
internal sealed record Recovery(DateTimeOffset Time, string Description, double? FrequencyRestoredMinutes, double? FlowsRestoredMinutes)
{
    /// <summary>A load that steps back disturbs the grid as much as its step did. Null if the disturbance outlasts the run.</summary>
    public Recovery? AfterEnd { get; init; }
}

/// <param name="Message">Of its first time.</param>
internal sealed record AlarmCount(string Key, int Count, DateTimeOffset First, string Message);

/// <summary>The result of <c>tdrc simulate</c>. The grid's figures are the simulator's true ones, not the measured.</summary>
internal sealed class SimulationSummary(GridCase grid, RunLog log)
{
    public const double FrequencyLimitHz = 0.2;

    private static readonly TimeSpan RecoveryWindow = TimeSpan.FromHours(1);

    public string Case => grid.Name;

    public bool Synthetic => grid.IsSynthetic;

    public DateTimeOffset Start => log.Steps[0].Time;

    public double Hours => (log.Steps[^1].Time - Start).TotalHours;

    public int Plans => log.Plans.Count;

    public int Redispatches => log.Redispatches.Count;

    public double RedispatchMedianMs => Quantile(log.Redispatches.Select(took => took.TotalMilliseconds), 0.5);

    public double RedispatchP95Ms => Quantile(log.Redispatches.Select(took => took.TotalMilliseconds), 0.95);

    public int PolicyFaults => log.PolicyFaults;

    public int CommandsSent => log.Commands.Count;

    public int CommandsConfirmed => log.Commands.Count(outcome => outcome.IsConfirmed);

    public double CommandP99Ms =>
        Quantile(log.Commands.Where(outcome => outcome.IsConfirmed).Select(outcome => outcome.RoundTripMs), 0.99);

    public long SamplesStored => log.SamplesStored;

    public double Cost => log.Totals.Cost;

    public double ServedMwh => log.Totals.ServedMwh;

    public double ShedMwh => log.Totals.ShedMwh;

    public double CurtailedMwh => log.Totals.CurtailedMwh;

    public double ChargedMwh => log.Totals.ChargedMwh;

    public double DischargedMwh => log.Totals.DischargedMwh;

    /// <summary>What the stores hold at the end beyond what they held at the start. The cost puts no price on it.</summary>
    public double StoredChangeMwh => log.Steps[^1].StoredMwh - log.Steps[0].StoredMwh;

    public double FrequencyMinHz => log.Totals.Frequency.MinHz;

    public double FrequencyMaxHz => log.Totals.Frequency.MaxHz;

    public double PeakLoading => log.Totals.Overloads.Select(branch => branch.PeakLoading).DefaultIfEmpty().Max();

    public double LongestOverloadMinutes => log.Totals.Overloads.Select(branch => branch.LongestSeconds).DefaultIfEmpty().Max() / 60;

    public double MinutesWithoutAcSolution => log.Totals.SecondsWithoutAcSolution / 60;

    public double MinutesOutsideVoltageLimits => log.Totals.SecondsOutsideVoltageLimits / 60;

    public double WorstVoltageExcessPu => log.Totals.WorstVoltageExcessPu;

    public double LossesMwh => log.Totals.LossesMwh;

    public int Starts => log.Totals.Starts;

    public int EmergencyStarts => log.EmergencyStarts.Count();

    public int UnitTrips => log.Totals.UnitTrips;

    public int LineTrips => log.Totals.LineTrips;

    public double HoursBelowBand => HoursWhere((meanMw, step) => meanMw < step.Plan!.Band.LowMw[step.Period!.Value]);

    public double HoursAboveBand => HoursWhere((meanMw, step) => meanMw > step.Plan!.Band.HighMw[step.Period!.Value]);

    public IReadOnlyList<Recovery> Disturbances => [.. Onsets.Select(onset =>
    {
        var end = EndOf(onset) is { } time && time < log.Steps[^1].Time ? time : (DateTimeOffset?)null;
        return RecoveryFrom(onset.Time, onset.Text) with { AfterEnd = end is null ? null : RecoveryFrom(end.Value, "It ends.") };
    })];

    public IReadOnlyList<RejectedMeter> RejectedMeters => log.Estimator.RejectedMeters(grid);

    public int ScansWithoutEstimate => log.Estimator.FailedScans;

    public IReadOnlyList<AlarmCount> Alarms => [.. log.Alarms.GroupBy(alarm => alarm.Condition.Key)
        .Select(alarms => new AlarmCount(alarms.Key, alarms.Count(), alarms.First().Time, alarms.First().Condition.Message))];

    private IEnumerable<GridEvent> Onsets => log.Events.Where(happening => happening.Kind == GridEventKind.Disturbance);

    private static DateTimeOffset? EndOf(GridEvent onset) =>
        onset.Disturbance is { DurationMinutes: > 0 and < 1e7 and var minutes } ? onset.Time.AddMinutes(minutes) : null;

    private Recovery RecoveryFrom(DateTimeOffset time, string description) => new(
        time,
        description,
        MinutesUntilClear(time, step =>
            Math.Max(log.NominalHz - step.Frequency.MinHz, step.Frequency.MaxHz - log.NominalHz) > FrequencyLimitHz),
        MinutesUntilClear(time, step => step.Loading > 1));

    /// <summary>The time in day-ahead periods whose mean available wind passes a test.</summary>
    private double HoursWhere(Func<double, RunStep, bool> test) => log.Steps.Zip(log.Steps.Skip(1))
        .Where(span => span.Second.Period is not null)
        .Select(span => (Step: span.Second, (span.Second.Time - span.First.Time).TotalHours))
        .GroupBy(span => (span.Step.Plan!.Announcement.Made, span.Step.Period))
        .Where(period => test(
            period.Sum(span => span.Step.WindAvailableMw * span.TotalHours) / period.Sum(span => span.TotalHours), period.First().Step))
        .Sum(period => Math.Round(period.Sum(span => span.TotalHours), 6));

    /// <summary>
    /// To the first step after the last one outside the limit, within the window and before any disturbance begins or ends.
    /// </summary>
    private double? MinutesUntilClear(DateTimeOffset from, Func<RunStep, bool> isOutside)
    {
        var until = Onsets.SelectMany(onset => new[] { onset.Time, EndOf(onset) ?? onset.Time }).Where(time => time > from)
            .Append(from + RecoveryWindow).Min();
        var steps = log.Steps.FindAll(step => step.Time > from && step.Time < until);
        var last = steps.FindLastIndex(step => isOutside(step));
        return last < 0 ? 0 : last == steps.Count - 1 ? null : (steps[last + 1].Time - from).TotalMinutes;
    }

    /// <summary>By nearest rank; 0 of nothing.</summary>
    private static double Quantile(IEnumerable<double> values, double share) =>
        values.Order().ToList() is { Count: > 0 } sorted ? sorted[(int)Math.Ceiling(share * sorted.Count) - 1] : 0;
}
