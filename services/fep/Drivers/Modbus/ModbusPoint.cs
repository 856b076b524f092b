using Tdrc.Cases;
using Tdrc.Fep.Lists;
using Tdrc.Modbus;

namespace Tdrc.Fep.Drivers.Modbus;

internal sealed record ModbusPoint(PointRole Role, Block Block, ValueFormat Format) : ListedPoint(Role)
{
    /// <summary>False for a control that cannot be read, or that clears itself.</summary>
    public bool ReadsBack { get; init; }

    public override PointPlace Place =>
        new("address", Block.Address, Block.Count, "link, unit and table", (Block.UnitId << 8) | (int)Block.Table);

    protected override bool IsDiscrete => Block.HoldsBits || base.IsDiscrete;

    public static ModbusPoint Read(CsvRow row, PointRole role)
    {
        var format = new ValueFormat(row.Choice<DataType>("type"), row.OptionalChoice<WordOrder>("word_order") ?? WordOrder.HighFirst);
        var block = new Block(
            (byte)(row.OptionalWholeNumber("unit_id", 0, byte.MaxValue) ?? 1),
            row.Choice<Table>("table"),
            row.WholeNumber("address", 0, ushort.MaxValue + 1 - format.Words),
            format.Words);
        if (Enum.IsDefined(block.Table) && block.HoldsBits != (format.Type == DataType.Bit))
        {
            row.Fail("type", "coils and discrete inputs are of type bit, and registers of any other");
        }

        if (Enum.IsDefined(block.Table) && role != PointRole.Measurement && !block.IsWritable)
        {
            row.Fail("table", $"a {EnumText.Of(role)} needs a coil or a holding-register");
        }

        return new ModbusPoint(role, block, format)
        {
            ReadsBack = row.OptionalFlag("read_back") ?? true,
            DeadBand = row.OptionalNumber("dead_band", 0) ?? 0,
        };
    }

    public override bool CanTake(double value) => Format.Encode(ToWire(value)) is not null;

    public ushort[] ToWords(double value) => Format.Encode(ToWire(value)) ?? throw new ArgumentOutOfRangeException(nameof(value));
}
