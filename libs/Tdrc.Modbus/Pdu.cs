using static System.Buffers.Binary.BinaryPrimitives;

namespace Tdrc.Modbus;

/// <summary>Requests and replies, from the function code on.</summary>
internal static class Pdu
{
    private const byte WriteCoil = 5;
    private const byte WriteRegister = 6;
    private const byte WriteRegisters = 16;
    private const byte ExceptionBit = 0x80;
    private const ushort CoilOn = 0xFF00;

    /// <summary>A function, an address, and a count or a value. A write is answered with these octets of itself.</summary>
    private const int HeadOctets = 5;

    public static byte[] Read(Block block) => Head((byte)block.Table, block.Address, block.Count);

    /// <summary>Writes one coil, or one or more registers in one step.</summary>
    public static byte[] Write(Block block, ushort[] words)
    {
        if (block.Table == Table.Coil)
        {
            return Head(WriteCoil, block.Address, words[0] == 0 ? 0 : CoilOn);
        }

        return words.Length == 1
            ? Head(WriteRegister, block.Address, words[0])
            : [.. Head(WriteRegisters, block.Address, words.Length), (byte)(2 * words.Length), .. words.SelectMany(Octets)];
    }

    /// <exception cref="IOException">It is no answer to that request.</exception>
    public static Reply ReadReply(ReadOnlySpan<byte> request, ReadOnlySpan<byte> reply)
    {
        var function = request[0];
        if (reply.Length == 2 && reply[0] == (function | ExceptionBit))
        {
            return new Reply([], (ExceptionCode)reply[1]);
        }

        if (reply.IsEmpty || reply[0] != function)
        {
            throw new IOException($"the reply to function {function} has another function code");
        }

        if (function is WriteCoil or WriteRegister or WriteRegisters)
        {
            // The value of a single write is left to the read-back: some devices echo it as they have limited it.
            var compared = function == WriteRegisters ? HeadOctets : HeadOctets - 2;
            return reply.Length == HeadOctets && reply.StartsWith(request[..compared])
                ? new Reply([])
                : throw new IOException("the reply to a write names other addresses");
        }

        return new Reply(ReadWords(reply, ReadUInt16BigEndian(request[3..]), (Table)function is Table.Coil or Table.DiscreteInput));
    }

    private static ushort[] ReadWords(ReadOnlySpan<byte> reply, int count, bool areBits)
    {
        var octets = areBits ? (count + 7) / 8 : 2 * count;
        if (reply.Length != 2 + octets || reply[1] != octets)
        {
            throw new IOException($"the reply to a read does not hold the {octets} octets that were asked for");
        }

        var data = reply[2..];
        var words = new ushort[count];
        for (var index = 0; index < count; index++)
        {
            words[index] = areBits ? (ushort)((data[index / 8] >> (index % 8)) & 1) : ReadUInt16BigEndian(data[(2 * index)..]);
        }

        return words;
    }

    private static byte[] Head(byte function, int address, int countOrValue) =>
        [function, .. Octets((ushort)address), .. Octets((ushort)countOrValue)];

    private static byte[] Octets(ushort word) => [(byte)(word >> 8), (byte)word];
}
