using Tdrc.Iec104;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Points;

/// <summary>Each is also the interrogation group of its points.</summary>
internal enum Element
{
    System = 1,
    Bus,
    Branch,
    Unit,
    Farm,
    Store,
}

/// <summary>A change is reported when it passes both the absolute amount and the share of the value last reported.</summary>
internal readonly record struct DeadBand(double Absolute, double Share = 0)
{
    /// <summary>Reaching or leaving zero always counts: a stopped unit must not show a remnant.</summary>
    public bool IsPassed(double reported, double value, double factor) =>
        Math.Abs(value - reported) > factor * Math.Max(Absolute, Share * Math.Abs(reported)) || (value == 0) != (reported == 0);
}

/// <param name="Bus">The index of the bus whose RTU holds the point.</param>
internal abstract record GridPoint(string Tag, string Unit, TypeId Type, int Address, int Bus);

/// <param name="Read">The value as it goes on the wire.</param>
internal sealed record Measurement(
    string Tag, string Unit, TypeId Type, int Address, int Bus, Element Element, Func<GridReading, double> Read)
    : GridPoint(Tag, Unit, Type, Address, Bus)
{
    public DeadBand Band { get; init; }

    /// <summary>A bus's voltage or a reactive power, which is invalid while the AC flow has no solution.</summary>
    public bool NeedsAcSolution => Unit is "Mvar" || (Unit is "pu" && Element == Element.Bus);

    public bool IsStatus => Type != TypeId.TimedShortFloat;
}

internal sealed record Control(string Tag, string Unit, TypeId Type, int Address, int Bus, ControlKind Kind, int Index)
    : GridPoint(Tag, Unit, Type, Address, Bus)
{
    public bool NeedsSelection => Kind == ControlKind.BranchClose;
}
