using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Cli.Simulate;

/// <summary>The true state at one step, before the EMS acts on it.</summary>
/// <param name="Frequency">Its extremes since the step before.</param>
/// <param name="Loading">Of the most loaded branch, as a share of its rating.</param>
/// <param name="Plan">The day-ahead plan in force.</param>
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
    Plan? Plan)
{
    /// <summary>The period of <see cref="Plan"/> in which the step ends; null outside any plan.</summary>
    public int? Period => Plan is not null
        && (Time.ToUnixTimeMilliseconds() - 1 - Plan.StartMs) / (Plan.PeriodMinutes * 60_000L) is var period && period < Plan.LoadMw.Count
        ? (int)period
        : null;
}

/// <summary>All that happened in one simulation.</summary>
internal sealed class RunLog
{
    public List<RunStep> Steps { get; } = [];

    public List<GridEvent> Events { get; } = [];

    public List<Plan> DayAheadPlans { get; } = [];

    public List<(DateTimeOffset Time, string UnitId)> ExtraStarts { get; } = [];

    public List<(DateTimeOffset Time, EmsCondition Condition)> Alarms { get; } = [];

    public List<CommandOutcome> Commands { get; } = [];

    /// <summary>For each re-dispatch, the wall time from its snapshot to its orders.</summary>
    public List<TimeSpan> Redispatches { get; } = [];

    public SimulationTotals Totals { get; set; } = new();

    public double NominalHz { get; set; }

    public long SamplesStored { get; set; }
}
