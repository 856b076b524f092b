using static System.Buffers.Binary.BinaryPrimitives;

namespace Tdrc.Fep.Drivers.Udp;

internal enum FloatType
{
    Float32,
    Float64,
}

internal enum ByteOrder
{
    Little,
    Big,
}

/// <summary>A datagram that holds floats of one size and nothing else.</summary>
internal readonly record struct FrameFormat(FloatType Type, ByteOrder Order)
{
    private const int LongestDatagram = 65_507;

    public int MostValues => LongestDatagram / Size;

    private int Size => Type == FloatType.Float32 ? sizeof(float) : sizeof(double);

    public bool CanCarry(double value) => double.IsFinite(Nearest(value));

    public double Nearest(double value) => Type == FloatType.Float32 ? (float)value : value;

    /// <returns>Null if the datagram is no whole number of floats.</returns>
    public double[]? Decode(ReadOnlySpan<byte> datagram)
    {
        if (datagram.Length % Size != 0)
        {
            return null;
        }

        var values = new double[datagram.Length / Size];
        for (var index = 0; index < values.Length; index++)
        {
            var octets = datagram[(index * Size)..];
            values[index] = (Type, Order) switch
            {
                (FloatType.Float32, ByteOrder.Little) => ReadSingleLittleEndian(octets),
                (FloatType.Float32, _) => ReadSingleBigEndian(octets),
                (_, ByteOrder.Little) => ReadDoubleLittleEndian(octets),
                _ => ReadDoubleBigEndian(octets),
            };
        }

        return values;
    }

    public byte[] Encode(ReadOnlySpan<double> values)
    {
        var datagram = new byte[values.Length * Size];
        for (var index = 0; index < values.Length; index++)
        {
            var octets = datagram.AsSpan(index * Size, Size);
            if (Type == FloatType.Float32)
            {
                WriteSingleLittleEndian(octets, (float)values[index]);
            }
            else
            {
                WriteDoubleLittleEndian(octets, values[index]);
            }

            if (Order == ByteOrder.Big)
            {
                octets.Reverse();
            }
        }

        return datagram;
    }
}
