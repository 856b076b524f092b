namespace Tdrc.Modbus;

internal enum DataType
{
    Bit,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Float32,
}

/// <summary>Which half of a 32-bit value has the lower address. The protocol leaves it open.</summary>
internal enum WordOrder
{
    HighFirst,
    LowFirst,
}

/// <summary>How a number lies in registers. A bit counts as a register that holds 0 or 1.</summary>
internal readonly record struct ValueFormat(DataType Type, WordOrder Order = WordOrder.HighFirst)
{
    public int Words => Type is DataType.Int32 or DataType.UInt32 or DataType.Float32 ? 2 : 1;

    public double Decode(ReadOnlySpan<ushort> words) => Type switch
    {
        DataType.Bit or DataType.UInt16 => words[0],
        DataType.Int16 => (short)words[0],
        DataType.Int32 => (int)Join(words),
        DataType.UInt32 => Join(words),
        _ => (double)BitConverter.UInt32BitsToSingle(Join(words)),
    };

    /// <summary>The nearest value that the type holds; null if the value lies outside its range.</summary>
    public ushort[]? Encode(double value)
    {
        var whole = Math.Round(value);
        return Type switch
        {
            DataType.Bit when value is 0 or 1 => [(ushort)value],
            DataType.Int16 when whole is >= short.MinValue and <= short.MaxValue => [(ushort)(short)whole],
            DataType.UInt16 when whole is >= 0 and <= ushort.MaxValue => [(ushort)whole],
            DataType.Int32 when whole is >= int.MinValue and <= int.MaxValue => Split((uint)(int)whole),
            DataType.UInt32 when whole is >= 0 and <= uint.MaxValue => Split((uint)whole),
            DataType.Float32 when float.IsFinite((float)value) => Split(BitConverter.SingleToUInt32Bits((float)value)),
            _ => null,
        };
    }

    private uint Join(ReadOnlySpan<ushort> words) =>
        Order == WordOrder.HighFirst ? ((uint)words[0] << 16) | words[1] : ((uint)words[1] << 16) | words[0];

    private ushort[] Split(uint bits) =>
        Order == WordOrder.HighFirst ? [(ushort)(bits >> 16), (ushort)bits] : [(ushort)bits, (ushort)(bits >> 16)];
}
