using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Fep.Lists;

internal enum PointRole
{
    Measurement,
    Control,

    /// <summary>A simulated value that the device is sent cyclically. Its tag stays with the simulated RTU.</summary>
    Feed,
}

/// <summary>A row of the point list. The tag's value is the wire's times <see cref="Scale"/>, plus <see cref="Offset"/>.</summary>
internal abstract record ListedPoint(PointRole Role)
{
    public string Link { get; init; } = "";

    public string Tag { get; init; } = "";

    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public string Unit { get; init; } = "";

    /// <summary>A polled or streamed measurand is stored when it has moved by more than this, in the tag's unit.</summary>
    public double DeadBand { get; init; }

    public PointKind Kind => (Role, IsDiscrete) switch
    {
        (PointRole.Measurement, _) when IsCounter => PointKind.Counter,
        (PointRole.Measurement, true) => PointKind.Status,
        (PointRole.Measurement, false) => PointKind.Analog,
        (_, true) => PointKind.Switch,
        (_, false) => PointKind.SetPoint,
    };

    /// <summary>Where the point lies on its link. No two measurements share a place, and no two outputs.</summary>
    public abstract PointPlace Place { get; }

    /// <summary>A state or a switch. Where the wire has only numbers, the tag tells.</summary>
    protected virtual bool IsDiscrete => Tag.Split('.')
        is [Plant.Unit or Plant.Store, .., Quantity.State or Quantity.Run] or ["branch", _, Quantity.Breaker or Quantity.Close];

    protected virtual bool IsCounter => false;

    public double FromWire(double wire) => (wire * Scale) + Offset;

    public double ToWire(double value) => (value - Offset) / Scale;

    /// <summary>Whether a command or a feed with this value can go on the wire.</summary>
    public abstract bool CanTake(double value);
}

/// <param name="Column">The column that holds <paramref name="Address"/>.</param>
/// <param name="Space">What the address counts in, in words that follow "the same".</param>
/// <param name="Key">Tells apart the address spaces of one link.</param>
internal sealed record PointPlace(string Column, int Address, int Length, string Space, int Key);
