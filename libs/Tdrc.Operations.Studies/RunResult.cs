namespace Tdrc.Operations.Studies;

/// <summary>The figures by which runs are compared. It holds no wall time, so the same run always gives the same one.</summary>
internal sealed record RunResult(double Cost, double ShedMwh, double CurtailedMwh)
{
    public int Starts { get; init; }

    public int EmergencyStarts { get; init; }

    public double HoursBelowBand { get; init; }

    public double LongestOverloadMinutes { get; init; }

    public double LossesMwh { get; init; }

    /// <summary>Null for hindsight, which is not simulated.</summary>
    public double? FrequencyMinHz { get; init; }

    /// <summary>The decisions that the EMS made in the policy's place.</summary>
    public int PolicyFaults { get; init; }

    public string? FirstPolicyFault { get; init; }

    /// <summary>How often a time limit raised an alarm. With any, another machine may give other figures.</summary>
    public int SolvesOutOfTime { get; init; }

    public static RunResult Of(SimulationSummary summary) => new(summary.Cost, summary.ShedMwh, summary.CurtailedMwh)
    {
        Starts = summary.Starts,
        EmergencyStarts = summary.EmergencyStarts,
        HoursBelowBand = summary.HoursBelowBand,
        LongestOverloadMinutes = summary.LongestOverloadMinutes,
        LossesMwh = summary.LossesMwh,
        FrequencyMinHz = summary.FrequencyMinHz,
        PolicyFaults = summary.PolicyFaults,
        FirstPolicyFault = summary.Alarms.FirstOrDefault(alarm => alarm.Key == "policy")?.Message,
        SolvesOutOfTime = summary.Alarms.Where(alarm => alarm.Key is "plan-time-limit" or "redispatch-failed").Sum(alarm => alarm.Count),
    };
}
