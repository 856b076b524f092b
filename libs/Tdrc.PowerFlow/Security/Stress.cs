using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.PowerFlow;

/// <summary>Numbered as in the platform's messages.</summary>
internal enum LimitKind
{
    /// <summary>Of a branch, in MVA.</summary>
    Overload = 1,

    /// <summary>Of a bus, in pu.</summary>
    LowVoltage,
    HighVoltage,

    /// <summary>What the running units of an island must give, against their size, in MW. The index is of one of its buses.</summary>
    Shortfall,

    /// <summary>The AC flow has none, which mostly means that voltage collapses. The index is of the worst bus.</summary>
    NoSolution,
}

/// <summary>A limit that a change would break, or all but break.</summary>
/// <param name="Index">The branch or the bus, from 0.</param>
/// <param name="Before">The value without the change.</param>
internal readonly record struct Stress(LimitKind Kind, int Index, double Value, double Limit, double Before)
{
    /// <summary>A severity above this is listed, so that an alarm need not clear at the very limit.</summary>
    public const double LeastSeverity = -0.02;

    /// <summary>A voltage 0.01 pu beyond its limit ranks with a branch 10% beyond its own.</summary>
    public const double SeverityPerPu = 10;

    private const double LeastWorsening = 0.02;
    private const double SeverityOfNoSolution = 100;

    /// <summary>How far the limit is passed, as a share of it; negative within it.</summary>
    public double Severity => SeverityOf(Value);

    public bool IsViolation => Severity > 0;

    /// <summary>False for a limit that is broken already, and that the change makes no worse to speak of.</summary>
    public bool IsCaused => Kind == LimitKind.NoSolution || SeverityOf(Before) <= 0 || Severity >= SeverityOf(Before) + LeastWorsening;

    /// <summary>What would happen, as a clause.</summary>
    public string Describe(Network network) => Kind switch
    {
        LimitKind.Overload => Invariant(
            $"{network.NameOfBranch(Index)} would carry {100 * Value / network.Branches[Index].RatingMw:F0}% of its rating"),
        LimitKind.LowVoltage => Invariant($"bus {network.Buses[Index].Id} would fall to {Value:F3} pu"),
        LimitKind.HighVoltage => Invariant($"bus {network.Buses[Index].Id} would rise to {Value:F3} pu"),
        LimitKind.Shortfall => Invariant($"the running units would fall short by {Value - Limit:F0} MW"),
        _ => Invariant($"the power flow would have no solution, worst at bus {network.Buses[Index].Id}"),
    };

    private double SeverityOf(double value) => Kind switch
    {
        LimitKind.Overload or LimitKind.Shortfall => (value / Limit) - 1,
        LimitKind.LowVoltage => SeverityPerPu * (Limit - value),
        LimitKind.HighVoltage => SeverityPerPu * (value - Limit),
        _ => SeverityOfNoSolution,
    };
}

/// <summary>The limits that hold after a change.</summary>
/// <param name="VoltageAllowancePu">How far a voltage may pass its bus's limits.</param>
internal sealed record StudyLimits(bool UsesEmergencyRatings, double VoltageAllowancePu)
{
    /// <summary>For a change that is meant to last.</summary>
    public static StudyLimits Normal { get; } = new(UsesEmergencyRatings: false, VoltageAllowancePu: 0);

    public double MvaOf(Branch branch) => UsesEmergencyRatings ? branch.EmergencyRatingMw : branch.RatingMw;

    /// <summary>A bus whose limits leave no range has none.</summary>
    public (double LowPu, double HighPu) VoltageOf(Bus bus) => bus.MaxVoltagePu > bus.MinVoltagePu
        ? (bus.MinVoltagePu - VoltageAllowancePu, bus.MaxVoltagePu + VoltageAllowancePu)
        : (double.NegativeInfinity, double.PositiveInfinity);
}

internal static class BranchNames
{
    public static string NameOfBranch(this Network network, int index) =>
        Invariant($"branch {index + 1} ({network.Branches[index].FromBus}-{network.Branches[index].ToBus})");
}
