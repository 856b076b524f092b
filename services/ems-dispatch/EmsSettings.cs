using System.ComponentModel.DataAnnotations;
using Tdrc.Solvers;

namespace Tdrc.Ems;

internal enum PlanApproval
{
    Automatic,

    /// <summary>A day-ahead plan takes effect only when an operator approves it.</summary>
    Operator,
}

/// <summary>The <c>Ems</c> section. The risk levels and the plan's horizon are the case's.</summary>
internal sealed record EmsSettings
{
    public const string Section = "Ems";

    [EnumDataType(typeof(PlanApproval))]
    public PlanApproval Approval { get; init; } = PlanApproval.Automatic;

    /// <summary>Plans are made at midnight UTC and at this interval through the day.</summary>
    [Range(1, 24)]
    public int PlanEveryHours { get; init; } = 24;

    /// <summary>A plan runs this far past the case's horizon, so that it still holds while the next is solved and approved.</summary>
    [Range(1, 24)]
    public int PlanOverlapHours { get; init; } = 2;

    [Range(0, 0.5)]
    public double PlanGap { get; init; } = 0.005;

    /// <summary>Wall time.</summary>
    [Range(0.001, 86_400)]
    public double PlanTimeLimitSeconds { get; init; } = 120;

    /// <summary>Wall time, for each of a re-dispatch's solves.</summary>
    [Range(0.001, 900)]
    public double RedispatchTimeLimitSeconds { get; init; } = 30;

    [EnumDataType(typeof(SolverKind))]
    public SolverKind Solver { get; init; } = SolverKind.Highs;

    /// <summary>The share of each rating kept free for what moves between two dispatches.</summary>
    [Range(0, 0.5)]
    public double LineMargin { get; init; } = 0.05;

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

    /// <summary>The EMS acts only when its host calls <see cref="Controller.SettleAsync"/>.</summary>
    public bool Lockstep { get; init; }
}
