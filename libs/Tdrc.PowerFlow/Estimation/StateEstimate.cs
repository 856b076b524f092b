using System.Collections.Immutable;

namespace Tdrc.PowerFlow;

public enum MeasurementStatus
{
    Used,

    /// <summary>Used, but nothing else measures what it does, so an error in it would not show.</summary>
    Critical,

    /// <summary>The others contradict it, and it is left out.</summary>
    Rejected,

    /// <summary>A forecast that is not needed.</summary>
    Unused,
}

/// <param name="Estimate">In the measurement's unit.</param>
/// <param name="EstimateSigma">The standard deviation of the estimate.</param>
/// <param name="NormalisedResidual">The residual in its own standard deviations. Of a rejected one, at the time it was rejected.</param>
public readonly record struct MeasurementResult(MeasurementStatus Status, double Estimate, double EstimateSigma, double NormalisedResidual);

/// <summary>The state that fits the measurements best. Buses and branches are indices in file order.</summary>
public sealed record StateEstimate
{
    /// <summary>Voltages and branch flows, which mean nothing unless it has converged. It has no slack and no voltage control.</summary>
    public required FlowResult Flow { get; init; }

    /// <summary>By bus, generation less load.</summary>
    public required ImmutableArray<double> InjectionMw { get; init; }

    public required ImmutableArray<double> InjectionMvar { get; init; }

    /// <summary>In the order in which they were given.</summary>
    public required ImmutableArray<MeasurementResult> Measurements { get; init; }

    /// <summary>The sum of the squared residuals of the meters in use, each over its sigma squared.</summary>
    public required double Objective { get; init; }

    /// <summary>The same before any meter was rejected or any breaker corrected.</summary>
    public required double InitialObjective { get; init; }

    /// <summary>What the objective comes to on average, where all is sound.</summary>
    public required int DegreesOfFreedom { get; init; }

    /// <summary>Whether what is left passes the chi-square test and that of the largest normalised residual.</summary>
    public required bool IsConsistent { get; init; }

    /// <summary>
    /// The measurements, by index, that are in use but could be faulty in place of a rejected one. Only the forecasts have told them apart.
    /// </summary>
    public ImmutableArray<int> Suspects { get; init; } = [];

    /// <summary>The meters do not fix their voltage or their angle, so those rest on forecasts.</summary>
    public required ImmutableArray<int> UnobservableBuses { get; init; }

    /// <summary>By branch, after the corrections.</summary>
    public required ImmutableArray<bool> BranchClosed { get; init; }

    /// <summary>Those whose given status the measurements contradict.</summary>
    public required ImmutableArray<int> CorrectedBranches { get; init; }
}
