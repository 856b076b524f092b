using System.Buffers;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Tdrc.Modbus;

/// <summary>A PDU behind the header of Modbus TCP: transaction, protocol 0, the length of the rest, and the unit.</summary>
internal sealed record Frame(ushort Transaction, byte UnitId, byte[] Pdu)
{
    private const int HeaderOctets = 7;
    private const int LongestPdu = 253;

    /// <summary>Takes one frame off the buffer; null if it is not all there yet.</summary>
    /// <exception cref="IOException">The octets are not Modbus TCP.</exception>
    public static Frame? TryRead(ref ReadOnlySequence<byte> buffer)
    {
        if (buffer.Length < HeaderOctets)
        {
            return null;
        }

        Span<byte> header = stackalloc byte[HeaderOctets];
        buffer.Slice(0, HeaderOctets).CopyTo(header);
        var pduOctets = ReadUInt16BigEndian(header[4..]) - 1;
        if (ReadUInt16BigEndian(header[2..]) != 0 || pduOctets is < 1 or > LongestPdu)
        {
            throw new IOException($"the peer does not speak Modbus TCP: a frame begins with {Convert.ToHexString(header)}");
        }

        if (buffer.Length < HeaderOctets + pduOctets)
        {
            return null;
        }

        var frame = new Frame(ReadUInt16BigEndian(header), header[6], buffer.Slice(HeaderOctets, pduOctets).ToArray());
        buffer = buffer.Slice(HeaderOctets + pduOctets);
        return frame;
    }

    public byte[] ToOctets()
    {
        var octets = new byte[HeaderOctets + Pdu.Length];
        WriteUInt16BigEndian(octets, Transaction);
        WriteUInt16BigEndian(octets.AsSpan(4), (ushort)(Pdu.Length + 1));
        octets[6] = UnitId;
        Pdu.CopyTo(octets, HeaderOctets);
        return octets;
    }
}
