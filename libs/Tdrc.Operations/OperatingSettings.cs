using System.ComponentModel.DataAnnotations;
using Tdrc.Solvers;

namespace Tdrc.Operations;

public enum PlanApproval
{
    Automatic,

    /// <summary>A plan that changes a start or a stop takes effect only when an operator approves it.</summary>
    Operator,
}

/// <summary>How a grid is run. The risk levels and the day's horizon are the case's.</summary>
public record OperatingSettings
{
    [EnumDataType(typeof(PlanApproval))]
    public PlanApproval Approval { get; init; } = PlanApproval.Automatic;

    /// <summary>Plans are made at midnight UTC and at this interval through the day.</summary>
    [Range(1, 24)]
    public int PlanEveryHours { get; init; } = 1;

    /// <summary>A day's plan runs this far past the case's horizon, so that it still holds while the next is solved and approved.</summary>
    [Range(1, 24)]
    public int PlanOverlapHours { get; init; } = 2;

    [Range(0, 0.5)]
    public double PlanGap { get; init; } = 0.005;

    /// <summary>Wall time, for all solves of a plan together.</summary>
    [Range(0.001, 86_400)]
    public double PlanTimeLimitSeconds { get; init; } = 120;

    /// <summary>Wall time, for all solves of a re-dispatch together.</summary>
    [Range(0.001, 900)]
    public double RedispatchTimeLimitSeconds { get; init; } = 30;

    /// <summary>Wall time for a policy's answer, beside what the EMS solves for it.</summary>
    [Range(0.001, 2_000_000)]
    public double PolicyTimeLimitSeconds { get; init; } = 10;

    [EnumDataType(typeof(SolverKind))]
    public SolverKind Solver { get; init; } = SolverKind.Highs;

    /// <summary>The share of each rating kept free for what moves between two dispatches.</summary>
    [Range(0, 0.5)]
    public double LineMargin { get; init; } = 0.05;

    /// <summary>How long a branch may stay between its normal and its emergency rating.</summary>
    [Range(5, 240)]
    public double OverloadMinutes { get; init; } = 15;

    /// <summary>How far inside their limits voltages are kept, in pu.</summary>
    [Range(0, 0.05)]
    public double VoltageMargin { get; init; } = 0.005;

    /// <summary>Whether units are given voltage set points.</summary>
    public bool VoltageControl { get; init; } = true;

    /// <summary>The least upward reserve as a share of the load, for the load's own forecast error.</summary>
    [Range(0, 0.5)]
    public double LoadReserve { get; init; } = 0.03;

    /// <summary>Whether the upward reserve must also cover the trip of the unit with the highest output.</summary>
    public bool TripReserve { get; init; } = true;

    /// <summary>The share of nominal frequency over which a governor would move its unit by its whole maximum output.</summary>
    [Range(0.01, 1)]
    public double GovernorDroop { get; init; } = 0.05;

    /// <summary>Replaces the risk model with the forecast alone and this much reserve each way.</summary>
    [Range(0, 1e7)]
    public double? FixedReserveMw { get; init; }

    /// <summary>Whether the EMS works from a state estimate, or from the meters as they are.</summary>
    public bool Estimator { get; init; } = true;

    /// <summary>
    /// The standard deviation of a sound MW reading, dead band included, as a share of it. Other readings' scale with it.
    /// </summary>
    [Range(0.0001, 0.2)]
    public double MeterError { get; init; } = 0.005;

    /// <summary>
    /// The longest time between two contingency analyses; an outage or a switching brings one at once. By default it is 5 minutes, and 15
    /// where the clock waits for the EMS, as nobody is then watching.
    /// </summary>
    [Range(0.1, 1440)]
    public double? SecurityMinutes { get; init; }

    /// <summary>How far beyond its limits a voltage may be just after an outage, in pu.</summary>
    [Range(0, 0.5)]
    public double OutageVoltageMargin { get; init; } = 0.05;

    /// <summary>Prices decide nothing and take a third of a solve, so a study that keeps no plans does without.</summary>
    internal bool KeepsPrices { get; init; } = true;

    /// <summary>One core stays free for the re-dispatches that go on during a plan's solve.</summary>
    internal int PlanThreads { get; init; } = Math.Max(1, Environment.ProcessorCount - 1);
}
