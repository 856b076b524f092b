using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>What the EMS has done, for the log and for those who count: the metrics and <c>tdrc simulate</c>.</summary>
internal sealed partial class EmsJournal(ILogger log)
{
    public event Action<Plan>? PlanStored;

    /// <summary>With the wall time from the snapshot to the orders.</summary>
    public event Action<TimeSpan>? Redispatched;

    public event Action<IReadOnlyList<CommandOutcome>>? CommandsAnswered;

    public event Action<EmsCondition>? ConditionRaised;

    public void Stored(Plan plan)
    {
        var level = plan.Kind == PlanKind.DayAhead ? LogLevel.Information : LogLevel.Debug;
        LogPlan(level, plan.Kind, plan.Id, plan.Reason, plan.TotalCost, plan.Seconds);
        PlanStored?.Invoke(plan);
    }

    public void Decided(TimeSpan took) => Redispatched?.Invoke(took);

    public void Answered(IReadOnlyList<CommandOutcome> outcomes) => CommandsAnswered?.Invoke(outcomes);

    public void Raised(EmsCondition condition)
    {
        LogCondition(condition.Urgent ? LogLevel.Warning : LogLevel.Information, condition.Key, condition.Message);
        ConditionRaised?.Invoke(condition);
    }

    [LoggerMessage(LogLevel.Information, "This instance is now {Role}.")]
    public partial void Became(string role);

    [LoggerMessage(LogLevel.Error, "The {Work} failed.")]
    public partial void Failed(string work, Exception fault);

    [LoggerMessage(LogLevel.Warning, "A call to SCADA failed: {Cause}")]
    public partial void LostScada(string cause);

    [LoggerMessage("Stored {Kind} plan {Id} ({Reason}): cost {Cost:F0}, solved in {Seconds:F2} s.")]
    private partial void LogPlan(LogLevel level, PlanKind kind, long id, string reason, double cost, double seconds);

    [LoggerMessage("{Key}: {Text}")]
    private partial void LogCondition(LogLevel level, string key, string text);
}
