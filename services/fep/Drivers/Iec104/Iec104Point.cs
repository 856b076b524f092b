using Tdrc.Cases;
using Tdrc.Fep.Lists;
using Tdrc.Iec104;

namespace Tdrc.Fep.Drivers.Iec104;

internal enum CommandMode
{
    Direct,
    Select,
}

/// <param name="Type">A control is sent as this type. A measurement may arrive as either twin.</param>
internal sealed record Iec104Point(PointRole Role, int CommonAddress, int Address, TypeId Type) : ListedPoint(Role)
{
    public bool SelectFirst { get; init; }

    /// <summary>A command's QU, such as 1 for a short pulse, or a set point's QL.</summary>
    public byte Qualifier { get; init; }

    public override PointPlace Place => new("ioa", Address, 1, "link and common address", CommonAddress);

    protected override bool IsDiscrete =>
        IsSwitch(Type) || Type.Untimed() is TypeId.SinglePoint or TypeId.DoublePoint or TypeId.StepPosition or TypeId.Bitstring;

    protected override bool IsCounter => Type.Untimed() == TypeId.Counter;

    public static Iec104Point Read(CsvRow row, PointRole? role)
    {
        var type = (TypeId)row.WholeNumber("type", 1, byte.MaxValue);
        var point = new Iec104Point(
            role ?? (type.IsControl() ? PointRole.Control : PointRole.Measurement),
            row.WholeNumber("common_address", 1, Asdu.Broadcast - 1),
            row.WholeNumber("ioa", 1, InformationObject.MaxAddress),
            type)
        {
            SelectFirst = row.OptionalChoice<CommandMode>("command_mode") == CommandMode.Select,
            Qualifier = (byte)(row.OptionalWholeNumber("qualifier", 0, IsSwitch(type) ? 31 : 127) ?? 0),
        };
        if (type != 0 && !type.IsMonitor() && !type.IsControl())
        {
            row.Fail("type", $"{(int)type} is none of 1, 3, 5, 7, 9, 11, 13, 15, 21, 30-37, 45-51 and 58-64");
        }
        else if (type != 0 && type.IsMonitor() != (point.Role == PointRole.Measurement))
        {
            row.Fail("role", $"type {(int)type} is no {EnumText.Of(point.Role)}: types up to 37 are read, and those from 45 are sent");
        }

        var hasQualifier = !type.IsMonitor() && type.Untimed() != TypeId.BitstringCommand;
        if (point.SelectFirst && (!hasQualifier || point.Role == PointRole.Feed))
        {
            row.Fail("command_mode", hasQualifier ? "a feed cannot be selected" : $"type {(int)type} cannot be selected");
        }

        if (point.Qualifier != 0 && !hasQualifier)
        {
            row.Fail("qualifier", $"type {(int)type} has none");
        }

        return point;
    }

    public override bool CanTake(double value) => IsSwitch(Type) ? ToWire(value) is 0 or 1 : Type.CanCarry(ToWire(value));

    /// <summary>Whether a report of this type is of the listed kind.</summary>
    public bool Accepts(TypeId reported) => Family(reported) == Family(Type);

    public InformationObject ToElement(double value, DateTimeOffset time)
    {
        // Double and step commands say 1 for off or lower, and 2 for on or higher.
        var countsFromOne = Type.Untimed() is TypeId.DoubleCommand or TypeId.StepCommand;
        return new InformationObject(Address, ToWire(value) + (countsFromOne ? 1 : 0), Time: time) { Qualifier = Qualifier };
    }

    private static bool IsSwitch(TypeId type) => type.Untimed() is TypeId.SingleCommand or TypeId.DoubleCommand or TypeId.StepCommand;

    private static TypeId Family(TypeId type) => type == TypeId.NormalisedWithoutQuality ? TypeId.Normalised : type.Untimed();
}
