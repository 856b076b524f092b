using System.Buffers.Binary;

namespace Tdrc.Iec104;

/// <summary>ASDUs to octets and back, with a 2-octet cause, a 2-octet common address and 3-octet object addresses.</summary>
public static class AsduCodec
{
    /// <param name="zone">The zone of the link's time tags.</param>
    /// <exception cref="ProtocolException">The length does not fit the type and count.</exception>
    public static Asdu Decode(ReadOnlySpan<byte> octets, TimeZoneInfo zone)
    {
        if (octets.Length is < Asdu.HeaderOctets or > Asdu.MaxOctets)
        {
            throw new ProtocolException($"an ASDU has {Asdu.HeaderOctets} to {Asdu.MaxOctets} octets, not {octets.Length}");
        }

        var (type, count, isSequence) = ((TypeId)octets[0], octets[1] & 0x7F, octets[1] >= 0x80);
        var payload = octets[Asdu.HeaderOctets..];
        var objects = type.IsKnown() ? DecodeObjects(type, count, isSequence, payload, zone) : [];
        return new Asdu(type, (Cause)(octets[2] & 0x3F), BinaryPrimitives.ReadUInt16LittleEndian(octets[4..]), objects)
        {
            IsSequence = isSequence,
            IsTest = (octets[2] & 0x80) != 0,
            IsNegative = (octets[2] & 0x40) != 0,
            Originator = octets[3],
            Received = type.IsMonitor() ? default : (count, payload.ToArray()),
        };
    }

    /// <summary>A measurand beyond its type's range is sent at the limit, with <see cref="Quality.Overflow"/>.</summary>
    /// <param name="destination">Room for <see cref="Asdu.MaxOctets"/>.</param>
    /// <returns>The number of octets written.</returns>
    public static int Encode(Asdu asdu, Span<byte> destination, TimeZoneInfo zone)
    {
        Validate(asdu);
        var count = asdu.Objects.Count;
        destination[0] = (byte)asdu.Type;
        destination[1] = (byte)((count == 0 ? asdu.Received.Count : count) | (asdu.IsSequence ? 0x80 : 0));
        destination[2] = (byte)(((int)asdu.Cause & 0x3F) | (asdu.IsNegative ? 0x40 : 0) | (asdu.IsTest ? 0x80 : 0));
        destination[3] = asdu.Originator;
        BinaryPrimitives.WriteUInt16LittleEndian(destination[4..], (ushort)asdu.CommonAddress);
        var at = Asdu.HeaderOctets;
        if (count == 0)
        {
            asdu.Received.Octets.Span.CopyTo(destination[at..]);
            return at + asdu.Received.Octets.Length;
        }

        var (untimed, valueOctets, hasTime) = (asdu.Type.Untimed(), asdu.Type.ValueOctets(), asdu.Type.HasTime());
        for (var index = 0; index < count; index++)
        {
            var item = asdu.Objects[index];
            if (index == 0 || !asdu.IsSequence)
            {
                BinaryPrimitives.WriteUInt16LittleEndian(destination[at..], (ushort)item.Address);
                destination[at + 2] = (byte)(item.Address >> 16);
                at += Asdu.AddressOctets;
            }

            ElementCodec.Write(untimed, item, destination.Slice(at, valueOctets));
            at += valueOctets;
            if (hasTime)
            {
                TimeTagCodec.Write(destination[at..], item.Time, item.TimeQuality, zone);
                at += TimeTagCodec.Octets;
            }
        }

        return at;
    }

    internal static void Validate(Asdu asdu)
    {
        var objects = asdu.Objects;
        if (asdu.CommonAddress is < 0 or > Asdu.Broadcast)
        {
            throw new ArgumentException($"Common address {asdu.CommonAddress} does not fit in two octets.", nameof(asdu));
        }

        if (objects.Count > (asdu.Type.IsKnown() ? asdu.Type.Capacity(asdu.IsSequence) : 0))
        {
            throw new ArgumentException($"{objects.Count} objects of type {(int)asdu.Type} do not fit in one ASDU.", nameof(asdu));
        }

        for (var index = 0; index < objects.Count; index++)
        {
            var address = objects[index].Address;
            if (address is < 0 or > InformationObject.MaxAddress || (asdu.IsSequence && address != objects[0].Address + index))
            {
                throw new ArgumentException($"Object address {address} is out of range or out of sequence.", nameof(asdu));
            }
        }
    }

    private static InformationObject[] DecodeObjects(TypeId type, int count, bool isSequence, ReadOnlySpan<byte> octets, TimeZoneInfo zone)
    {
        var expected = (count * type.ElementOctets()) + (Asdu.AddressOctets * (isSequence ? Math.Min(count, 1) : count));
        if (octets.Length != expected)
        {
            throw new ProtocolException($"{count} objects of type {(int)type} take {expected} octets, but the ASDU holds {octets.Length}");
        }

        var (untimed, valueOctets, hasTime) = (type.Untimed(), type.ValueOctets(), type.HasTime());
        var objects = new InformationObject[count];
        var address = 0;
        for (var index = 0; index < count; index++)
        {
            if (index == 0 || !isSequence)
            {
                address = octets[0] | (octets[1] << 8) | (octets[2] << 16);
                octets = octets[Asdu.AddressOctets..];
            }
            else if (++address > InformationObject.MaxAddress)
            {
                throw new ProtocolException("a sequence of objects runs past the last address");
            }

            objects[index] = ElementCodec.Read(untimed, address, octets[..valueOctets]);
            octets = octets[valueOctets..];
            if (hasTime)
            {
                var (time, quality) = TimeTagCodec.Read(octets, zone);
                objects[index] = objects[index] with { Time = time, TimeQuality = quality };
                octets = octets[TimeTagCodec.Octets..];
            }
        }

        return objects;
    }
}
