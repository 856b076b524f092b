using System.Buffers;
using System.Buffers.Binary;

namespace Tdrc.Iec104;

public enum FrameFormat
{
    Information,
    Supervisory,
    Unnumbered,
}

/// <summary>The control functions of a U-frame.</summary>
public enum LinkFunction : byte
{
    None = 0,
    StartAct = 0x07,
    StartCon = 0x0B,
    StopAct = 0x13,
    StopCon = 0x23,
    TestAct = 0x43,
    TestCon = 0x83,
}

/// <summary>A frame's control field (APCI).</summary>
/// <param name="SendNumber">N(S), in an I-frame.</param>
/// <param name="ReceiveNumber">N(R), in an I- or S-frame: the next frame expected.</param>
public readonly record struct Frame(
    FrameFormat Format, int SendNumber = 0, int ReceiveNumber = 0, LinkFunction Function = LinkFunction.None)
{
    public const int HeaderOctets = 6;
    public const int MaxOctets = HeaderOctets + Asdu.MaxOctets;
    private const byte Start = 0x68;
    private const int ControlOctets = 4;

    /// <summary>Takes one whole frame off the front of <paramref name="buffer"/>; false if it has not all arrived.</summary>
    /// <param name="asdu">An I-frame's ASDU, for <see cref="AsduCodec.Decode"/>.</param>
    /// <exception cref="ProtocolException">The octets are no frame.</exception>
    public static bool TryRead(ref ReadOnlySequence<byte> buffer, out Frame frame, out ReadOnlySpan<byte> asdu)
    {
        frame = default;
        asdu = default;
        var reader = new SequenceReader<byte>(buffer);
        if (reader.TryRead(out var start) && start != Start)
        {
            throw new ProtocolException($"a frame starts with 0x68, not 0x{start:X2}");
        }

        if (!reader.TryRead(out var length))
        {
            return false;
        }

        if (length is < ControlOctets or > ControlOctets + Asdu.MaxOctets)
        {
            throw new ProtocolException($"a frame's length is 4 to 253, not {length}");
        }

        if (!reader.TryReadExact(length, out var body))
        {
            return false;
        }

        ReadOnlySpan<byte> octets = body.IsSingleSegment ? body.FirstSpan : body.ToArray();
        frame = ReadControlField(octets);
        asdu = octets[ControlOctets..];
        buffer = buffer.Slice(body.End);
        return true;
    }

    /// <summary>Writes the six octets that go before an ASDU of the given length.</summary>
    public void WriteHeader(Span<byte> destination, int asduOctets = 0)
    {
        destination[0] = Start;
        destination[1] = (byte)(ControlOctets + asduOctets);
        var first = Format switch
        {
            FrameFormat.Information => SendNumber << 1,
            FrameFormat.Supervisory => 1,
            _ => (int)Function,
        };
        BinaryPrimitives.WriteUInt16LittleEndian(destination[2..], (ushort)first);
        BinaryPrimitives.WriteUInt16LittleEndian(destination[4..], (ushort)(ReceiveNumber << 1));
    }

    private static Frame ReadControlField(ReadOnlySpan<byte> octets)
    {
        var first = BinaryPrimitives.ReadUInt16LittleEndian(octets);
        var second = BinaryPrimitives.ReadUInt16LittleEndian(octets[2..]);
        if ((first & 1) == 0)
        {
            return new Frame(FrameFormat.Information, first >> 1, second >> 1);
        }

        if (octets.Length != ControlOctets)
        {
            throw new ProtocolException($"an S- or U-frame's length is 4, not {octets.Length}");
        }

        if ((first & 2) == 0)
        {
            return new Frame(FrameFormat.Supervisory, ReceiveNumber: second >> 1);
        }

        return Enum.IsDefined((LinkFunction)octets[0])
            ? new Frame(FrameFormat.Unnumbered, Function: (LinkFunction)octets[0])
            : throw new ProtocolException($"0x{octets[0]:X2} is no U-frame function");
    }
}
