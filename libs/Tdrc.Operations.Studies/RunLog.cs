using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>What a report needs of a plan. A year of whole ones would not fit in memory.</summary>
/// <param name="ForecastMw">Total wind by period.</param>
internal sealed record PlanRecord(
    Announcement Announcement, string Reason, bool IsProposed, DispatchStatus Status, double Cost, double Seconds, double[] ForecastMw,
    WindBand Band)
{
    public static PlanRecord Of(DayPlan plan)
    {
        var (outlook, result) = (plan.Operation.Problem.Outlook, plan.Operation.Result);
        double[] forecastMw = [.. Enumerable.Range(0, outlook.PeriodCount).Select(t => outlook.ForecastMw.Sum(farm => farm[t]))];
        return new PlanRecord(
            plan.Announcement, plan.Reason, plan.IsProposed, result.Status, result.TotalCost, result.Seconds, forecastMw, outlook.Band!);
    }
}

/// <summary>The true state at one step, before the EMS acts on it.</summary>
/// <param name="Frequency">Its extremes since the step before.</param>
/// <param name="Loading">Of the most loaded branch, as a share of its rating.</param>
/// <param name="Plan">The first plan in force of its day, whose band is the day-ahead one.</param>
internal sealed record RunStep(
    DateTimeOffset Time,
    FrequencyRange Frequency,
    double LoadMw,
    double ShedMw,
    double GenerationMw,
    double WindMw,
    double WindAvailableMw,
    double Loading,
    IReadOnlyList<bool> UnitOn,
    PlanRecord? Plan)
{
    /// <summary>Negative while the stores charge.</summary>
    public double StorageMw { get; init; }

    public double StoredMwh { get; init; }

    /// <summary>The period of <see cref="Plan"/> in which the step ends; null outside any plan.</summary>
    public int? Period => Plan?.Announcement.Commitment is { } plan && Time <= plan.End
        ? (int)(((Time - plan.Start).Ticks - 1) / plan.Period.Ticks)
        : null;
}

/// <summary>All that happened in one simulation.</summary>
internal sealed class RunLog
{
    public List<RunStep> Steps { get; } = [];

    public List<GridEvent> Events { get; } = [];

    public List<PlanRecord> Plans { get; } = [];

    /// <summary>The orders to start that were confirmed, with the unit's index.</summary>
    public List<(DateTimeOffset Time, int Unit)> Starts { get; } = [];

    /// <summary>The starts that neither the plan in force an hour earlier had announced, nor the first plan.</summary>
    public IEnumerable<(DateTimeOffset Time, int Unit)> EmergencyStarts => Starts.Where(start =>
    {
        var hour = TimeSpan.FromHours(1);
        var inForce = Plans.Where(plan => !plan.IsProposed).Select(plan => plan.Announcement);
        Announcement?[] earlier = [inForce.FirstOrDefault(), inForce.LastOrDefault(plan => plan.Made <= start.Time - hour)];

        // A start is ordered up to an hour before the period that it is for.
        return !earlier.Any(plan => plan?.Commitment is { } commitment && start.Time < commitment.End
            && commitment.IsOnWithin(start.Unit, start.Time, start.Time + hour));
    });

    public List<(DateTimeOffset Time, Condition Condition)> Alarms { get; } = [];

    public List<OrderOutcome> Commands { get; } = [];

    /// <summary>For each re-dispatch, the wall time from its snapshot to its orders.</summary>
    public List<TimeSpan> Redispatches { get; } = [];

    /// <summary>The decisions that the EMS made in a policy's place.</summary>
    public int PolicyFaults { get; set; }

    public EstimatorLog Estimator { get; } = new();

    public SimulationTotals Totals { get; set; } = new();

    public double NominalHz { get; set; }

    public long SamplesStored { get; set; }
}
