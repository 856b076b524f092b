using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

internal sealed partial class EmsLog(ILogger log)
{
    public void Stored(Plan plan)
    {
        var level = plan.Kind == PlanKind.DayAhead ? LogLevel.Information : LogLevel.Debug;
        LogPlan(level, plan.Kind, plan.Id, plan.Reason, plan.TotalCost, plan.Seconds);
    }

    public void Raised(Condition condition) =>
        LogCondition(condition.IsUrgent ? LogLevel.Warning : LogLevel.Information, condition.Key, condition.Message);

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
