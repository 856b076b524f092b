using System.Buffers;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

/// <summary>Seeded ASDUs of every type, and frames as octets.</summary>
internal static class Samples
{
    public static byte[] Encode(Asdu asdu, TimeZoneInfo? zone = null)
    {
        var octets = new byte[Asdu.MaxOctets];
        return octets[..AsduCodec.Encode(asdu, octets, zone ?? TimeZoneInfo.Utc)];
    }

    public static byte[] Framed(Frame frame, byte[]? asdu = null)
    {
        byte[] octets = [.. new byte[Frame.HeaderOctets], .. asdu ?? []];
        frame.WriteHeader(octets, asdu?.Length ?? 0);
        return octets;
    }

    public static List<(Frame Frame, Asdu? Asdu)> DecodeAll(byte[] octets)
    {
        List<(Frame, Asdu?)> frames = [];
        var rest = new ReadOnlySequence<byte>(octets);
        while (Frame.TryRead(ref rest, out var frame, out var asdu))
        {
            frames.Add((frame, frame.Format == FrameFormat.Information ? AsduCodec.Decode(asdu, TimeZoneInfo.Utc) : null));
        }

        return frames;
    }

    public static Asdu Any(Random random, TypeId? ofType = null)
    {
        var type = ofType ?? random.GetItems(Enum.GetValues<TypeId>(), 1)[0];
        var isSequence = type.IsMonitor() && random.Next(2) == 0;
        var count = type.IsMonitor() ? random.Next(1, type.Capacity(isSequence) + 1) : 1;
        var first = random.Next(InformationObject.MaxAddress - count);
        var addresses = Enumerable.Range(first, count).Select(next => isSequence ? next : random.Next(InformationObject.MaxAddress + 1));
        return new Asdu(
            type, (Cause)random.Next(1, 48), random.Next(65536), [.. addresses.Select(address => Element(type, address, random))])
        {
            IsSequence = isSequence,
            IsNegative = random.Next(2) == 0,
            IsTest = random.Next(2) == 0,
            Originator = (byte)random.Next(256),
        };
    }

    private static InformationObject Element(TypeId type, int address, Random random)
    {
        (double Value, int QualityMask, int Qualifiers) shape = (int)type.Untimed() switch
        {
            1 => (random.Next(2), 0xF0, 1),
            3 => (random.Next(4), 0xF0, 1),
            5 => (random.Next(-64, 64), 0xF1, 2),
            7 => (random.NextInt64(1L << 32), 0xF1, 1),
            9 => (random.Next(-32768, 32768) / 32768.0, 0xF1, 1),
            11 => (random.Next(-32768, 32768), 0xF1, 1),
            13 => ((random.NextSingle() - 0.5f) * 1e4f, 0xF1, 1),
            15 => (random.Next(int.MinValue, int.MaxValue), 0x80, 128),
            21 => (random.Next(-32768, 32768) / 32768.0, 0, 1),
            45 => (random.Next(2), 0, 32),
            46 or 47 => (random.Next(4), 0, 32),
            48 => (random.Next(-32768, 32768) / 32768.0, 0, 128),
            49 => (random.Next(-32768, 32768), 0, 128),
            50 => ((random.NextSingle() - 0.5f) * 1e4f, 0, 128),
            51 => (random.NextInt64(1L << 32), 0, 1),
            102 or 103 => (0, 0, 1),
            107 => (random.Next(65536), 0, 1),
            _ => (random.Next(256), 0, 1),
        };
        return new InformationObject(address, shape.Value, (Quality)(random.Next(256) & shape.QualityMask))
        {
            Qualifier = (byte)random.Next(shape.Qualifiers),
            IsSelect = type.IsControl() && shape.Qualifiers > 1 && random.Next(2) == 0,
            Time = type.HasTime() ? DateTimeOffset.FromUnixTimeMilliseconds(random.NextInt64(86_400_000, 3_000_000_000_000)) : null,
            TimeQuality = type.HasTime() ? (TimeQuality)(random.Next(4) << 6) : TimeQuality.Good,
        };
    }
}
