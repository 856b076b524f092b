namespace Tdrc.PowerFlow;

/// <summary>One least-squares solution, for one topology and one choice of measurements, in per unit.</summary>
internal sealed record Fit
{
    public required MeasurementModel Model { get; init; }

    public required Energisation Energisation { get; init; }

    public required Observability Observability { get; init; }

    /// <summary>If not, all else is that of a single linear step from the start.</summary>
    public required bool Converged { get; init; }

    public required int Iterations { get; init; }

    /// <summary>By bus, its angle and its magnitude.</summary>
    public required Pair[] State { get; init; }

    /// <summary>By site.</summary>
    public required double[] Active { get; init; }

    public required double[] Reactive { get; init; }

    /// <summary>By row.</summary>
    public required MeasurementResult[] Results { get; init; }

    /// <summary>Of the meters that are not rejected.</summary>
    public required double Objective { get; init; }

    /// <summary>The same of the forecasts in use.</summary>
    public required double ForecastObjective { get; init; }

    public required int DegreesOfFreedom { get; init; }

    /// <summary>The rows whose normalised residuals could give an alarm.</summary>
    public required int TestedCount { get; init; }
}
