using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Lists;

/// <summary>A row of the point list. The tag's value is the wire's times <see cref="Scale"/>, plus <see cref="Offset"/>.</summary>
/// <param name="Type">A control is sent as this type. For a measurement it sets the kind, and either twin may arrive.</param>
internal sealed record ListedPoint(string Link, int CommonAddress, int Address, TypeId Type, string Tag)
{
    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public string Unit { get; init; } = "";

    public bool SelectFirst { get; init; }

    public PointKind Kind { get; } = Type.Untimed() switch
    {
        TypeId.SinglePoint or TypeId.DoublePoint or TypeId.StepPosition or TypeId.Bitstring => PointKind.Status,
        TypeId.Counter => PointKind.Counter,
        TypeId.SingleCommand or TypeId.DoubleCommand or TypeId.StepCommand => PointKind.Switch,
        _ => Type.IsControl() ? PointKind.SetPoint : PointKind.Analog,
    };

    /// <summary>What goes on the wire for a command's value; null if the type cannot carry it.</summary>
    public double? ToWire(double value)
    {
        var wire = (value - Offset) / Scale;
        if (Kind != PointKind.Switch)
        {
            return Type.CanCarry(wire) ? wire : null;
        }

        // Double and step commands say 1 for off or lower, and 2 for on or higher.
        return wire is not (0 or 1) ? null : Type.Untimed() == TypeId.SingleCommand ? wire : wire + 1;
    }
}
