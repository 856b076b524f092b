namespace Tdrc.Iec104;

/// <summary>An application service data unit: what one I-frame carries. One of an unknown type has no objects.</summary>
public sealed record Asdu(TypeId Type, Cause Cause, int CommonAddress, IReadOnlyList<InformationObject> Objects)
{
    public const int Broadcast = 0xFFFF;
    public const int MaxOctets = 249;
    internal const int HeaderOctets = 6;
    internal const int AddressOctets = 3;
    internal const int MaxObjects = 127;

    public bool IsNegative { get; init; }

    public bool IsTest { get; init; }

    /// <summary>SQ=1: only the first address is sent, and the others count upward from it.</summary>
    public bool IsSequence { get; init; }

    public byte Originator { get; init; }

    /// <summary>Some stations leave the negative bit off causes 44 to 47.</summary>
    public bool IsRefusal => IsNegative || Cause is >= Cause.UnknownType and <= Cause.UnknownObjectAddress;

    /// <summary>The received objects' count and octets, kept for all but process information. Sent where there are no objects.</summary>
    internal (int Count, ReadOnlyMemory<byte> Octets) Received { get; init; }

    /// <summary>A reply that repeats this received request octet for octet.</summary>
    internal Asdu Mirror(Cause cause, bool negative = false) =>
        this with { Cause = cause, IsNegative = negative, Objects = Received.Octets.IsEmpty ? Objects : [] };
}
