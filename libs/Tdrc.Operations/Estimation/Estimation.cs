using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>Numbered as in the platform's messages.</summary>
internal enum EstimatorStatus
{
    Solved = 1,
    Off,

    /// <summary>The EMS works from the meters as they are.</summary>
    Failed,
}

/// <summary>Numbered as in the platform's messages.</summary>
internal enum MeterStatus
{
    Used = 1,

    /// <summary>Used, but nothing else measures what it does, so an error in it would not show.</summary>
    Critical,

    /// <summary>The other meters contradict it in this scan.</summary>
    Rejected,

    /// <summary>By an operator.</summary>
    Excluded,

    /// <summary>It has no good value, or the grid has no such meter.</summary>
    Missing,
}

/// <param name="NormalisedResidual">The meters at one bus share that of its injection. Null for one that was not tested.</param>
internal readonly record struct MeterEstimate(double Value, MeterStatus Status, double? NormalisedResidual = null);

/// <summary>What the estimator has made of one snapshot.</summary>
/// <param name="Telemetry">With the estimates; or where there are none, without the meters that are known to be wrong.</param>
internal sealed record Estimation(EstimatorStatus Status, Telemetry Telemetry)
{
    /// <summary>Why it has failed, as a clause.</summary>
    public string Failure { get; init; } = "";

    /// <summary>Null unless it is solved.</summary>
    public StateEstimate? Network { get; init; }

    /// <summary>Empty unless it is solved.</summary>
    public IReadOnlyDictionary<MeterId, MeterEstimate> Meters { get; init; } = new Dictionary<MeterId, MeterEstimate>();

    /// <summary>In this scan.</summary>
    public IReadOnlyList<MeterId> Rejected { get; init; } = [];

    /// <summary>Those that have an alarm.</summary>
    public IReadOnlyList<MeterId> Faulty { get; init; } = [];

    public IReadOnlyList<Condition> Conditions { get; init; } = [];
}
