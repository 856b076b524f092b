namespace Tdrc.Simulation;

public enum ExternalKind
{
    Unit,
    Farm,

    /// <summary>All the load at one bus.</summary>
    Load,
    Store,
}

/// <summary>An element whose power is measured on outside equipment, and not simulated.</summary>
/// <param name="Index">The unit, farm, store or bus in the case's order, from 0.</param>
/// <param name="MeasuresMvar">If not, its reactive power is simulated as before.</param>
public readonly record struct ExternalElement(ExternalKind Kind, int Index, bool MeasuresMvar = false);

/// <summary>What an external element gives or, if it is a load, draws.</summary>
/// <param name="AvailableMw">What a farm would give with no cap, if it says so.</param>
public readonly record struct ExternalReading(double Mw, double Mvar = 0, double? AvailableMw = null);
