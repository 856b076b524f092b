using Tdrc.Scada.Control;
using Tdrc.V1;

namespace Tdrc.Scada.Alarms;

/// <summary>
/// Tells a trip from a deliberate opening. The field reports both alike, so a trip is an opening that nobody has ordered.
/// </summary>
internal static class BreakerAlarms
{
    public const string LimitName = "open";
    public const string IsOpen = " is open";

    private const string Tripped = " has tripped: it opened with no command";

    public static bool HasTripped(AlarmList alarms, int branch) =>
        alarms.Find($"{LimitAlarms.Prefix}{Tags.BranchBreaker(branch)}.{LimitName}") is { IsActive: true } alarm
        && alarm.Message.EndsWith(Tripped, StringComparison.Ordinal);

    /// <summary>The alarm of a breaker that was seen closed and has now opened. Any other condition stays as it is.</summary>
    public static Condition WithCause(Condition open, CommandSender commands)
    {
        if (open.Tag?.Split('.') is not ["branch", var number, "breaker"] || !open.Message.EndsWith(IsOpen, StringComparison.Ordinal))
        {
            return open;
        }

        var branch = open.Message[..^IsOpen.Length];
        return commands.LatestThatMayHaveRun($"branch.{number}.close") is { Value: 0 } command
            ? open with { Message = $"{open.Message}, by a command from {command.Issuer}" }
            : open with { Message = branch + Tripped, Priority = Priority.High };
    }
}
