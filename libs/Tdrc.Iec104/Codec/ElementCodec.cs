using static System.Buffers.Binary.BinaryPrimitives;

namespace Tdrc.Iec104;

/// <summary>An element's value and flags. Each method takes the untimed type; address and time tag are the caller's.</summary>
internal static class ElementCodec
{
    private const int PointQuality = 0xF0;
    private const int MeasurandQuality = 0xF1;
    private const int TopBit = 0x80;
    private const int LowSeven = 0x7F;
    private const double NormalisedUnit = 32768;

    public static InformationObject Read(TypeId type, int address, ReadOnlySpan<byte> octets)
    {
        var item = new InformationObject(address, ReadValue(type, octets));
        var flags = octets.IsEmpty ? 0 : octets[^1];
        return type switch
        {
            TypeId.SinglePoint or TypeId.DoublePoint => item with { Quality = (Quality)(flags & PointQuality) },
            TypeId.StepPosition => item with { Quality = (Quality)(flags & MeasurandQuality), Qualifier = (byte)(octets[0] >> 7) },
            <= TypeId.ShortFloat => item with { Quality = (Quality)(flags & MeasurandQuality) },
            TypeId.Counter => item with { Quality = (Quality)(flags & TopBit), Qualifier = (byte)(flags & LowSeven) },
            >= TypeId.SingleCommand and <= TypeId.StepCommand =>
                item with { IsSelect = flags >= TopBit, Qualifier = (byte)((flags & LowSeven) >> 2) },
            >= TypeId.NormalisedSetPoint and <= TypeId.ShortFloatSetPoint =>
                item with { IsSelect = flags >= TopBit, Qualifier = (byte)(flags & LowSeven) },
            _ => item,
        };
    }

    public static void Write(TypeId type, in InformationObject item, Span<byte> octets)
    {
        if (octets.IsEmpty)
        {
            return;
        }

        octets.Clear();
        WriteValue(type, item, octets);
        var select = item.IsSelect ? TopBit : 0;
        octets[^1] |= (byte)(type switch
        {
            TypeId.SinglePoint or TypeId.DoublePoint => (int)item.Quality & PointQuality,
            <= TypeId.ShortFloat => ((int)item.Quality & MeasurandQuality) | (int)RangeQuality(type, item.Value),
            TypeId.Counter => ((int)item.Quality & TopBit) | (item.Qualifier & LowSeven),
            >= TypeId.SingleCommand and <= TypeId.StepCommand => select | ((item.Qualifier << 2) & LowSeven),
            >= TypeId.NormalisedSetPoint and <= TypeId.ShortFloatSetPoint => select | (item.Qualifier & LowSeven),
            _ => 0,
        });
    }

    private static Quality RangeQuality(TypeId type, double value) =>
        type.CanCarry(value) ? Quality.Good : double.IsNaN(value) ? Quality.Invalid : Quality.Overflow;

    private static double ReadValue(TypeId type, ReadOnlySpan<byte> octets) => type switch
    {
        TypeId.ShortFloat or TypeId.ShortFloatSetPoint => ReadSingleLittleEndian(octets),
        TypeId.SinglePoint or TypeId.SingleCommand => octets[0] & 1,
        TypeId.DoublePoint or TypeId.DoubleCommand or TypeId.StepCommand => octets[0] & 3,
        TypeId.StepPosition => (sbyte)(octets[0] << 1) >> 1,
        TypeId.Bitstring or TypeId.BitstringCommand => ReadUInt32LittleEndian(octets),
        TypeId.Normalised or TypeId.NormalisedWithoutQuality or TypeId.NormalisedSetPoint => ReadInt16LittleEndian(octets) / NormalisedUnit,
        TypeId.Scaled or TypeId.ScaledSetPoint => ReadInt16LittleEndian(octets),
        TypeId.Counter => ReadInt32LittleEndian(octets),
        TypeId.Test => ReadUInt16LittleEndian(octets),
        _ => octets.IsEmpty ? 0 : octets[0],
    };

    private static void WriteValue(TypeId type, in InformationObject item, Span<byte> octets)
    {
        var value = type.Nearest(item.Value);
        switch (type)
        {
            case TypeId.ShortFloat or TypeId.ShortFloatSetPoint:
                WriteSingleLittleEndian(octets, (float)value);
                break;
            case TypeId.StepPosition:
                octets[0] = (byte)(((int)value & LowSeven) | (item.Qualifier << 7));
                break;
            case TypeId.Bitstring or TypeId.BitstringCommand or TypeId.Counter:
                WriteUInt32LittleEndian(octets, (uint)(long)value);
                break;
            case TypeId.Normalised or TypeId.NormalisedWithoutQuality or TypeId.NormalisedSetPoint:
                WriteInt16LittleEndian(octets, (short)(value * NormalisedUnit));
                break;
            case TypeId.Scaled or TypeId.ScaledSetPoint or TypeId.Test:
                WriteUInt16LittleEndian(octets, (ushort)(int)value);
                break;
            default:
                octets[0] = (byte)value;
                break;
        }
    }
}
