namespace Tdrc.PowerFlow;

/// <summary>An injection is generation less load, and a flow enters its branch at the end that is named.</summary>
public enum MeasurementKind
{
    VoltagePu,
    InjectionMw,
    InjectionMvar,
    FromMw,
    FromMvar,
    ToMw,
    ToMvar,
}

public enum MeasurementSource
{
    Meter,

    /// <summary>A meter that was found wrong before. Less evidence rejects it, and it is left out where nothing could check it.</summary>
    SuspectMeter,

    /// <summary>A pseudo-measurement, which counts only where the meters leave its quantity open.</summary>
    Forecast,

    /// <summary>It holds exactly, as the zero injection of a bus with nothing on it does. Its sigma is not read.</summary>
    Constraint,
}

/// <param name="Element">The bus or the branch in file order, from 0.</param>
/// <param name="Sigma">The standard deviation of the value's error, in the value's unit.</param>
public readonly record struct Measurement(
    MeasurementKind Kind, int Element, double Value, double Sigma, MeasurementSource Source = MeasurementSource.Meter)
{
    internal bool IsOfBranch => Kind >= MeasurementKind.FromMw;
}
