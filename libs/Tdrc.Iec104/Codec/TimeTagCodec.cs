using System.Buffers.Binary;

namespace Tdrc.Iec104;

/// <summary>CP56Time2a: a wall time in the link's zone, with a two-digit year that we read as 1970 to 2069.</summary>
internal static class TimeTagCodec
{
    public const int Octets = 7;
    private const int Summer = 0x80;

    public static void Write(Span<byte> octets, DateTimeOffset? time, TimeQuality quality, TimeZoneInfo zone)
    {
        if (time is not { } instant)
        {
            octets[..Octets].Clear();
            octets[2] = (byte)(quality | TimeQuality.Invalid);
            return;
        }

        var isUtc = ReferenceEquals(zone, TimeZoneInfo.Utc);
        var local = isUtc ? instant.UtcDateTime : TimeZoneInfo.ConvertTime(instant, zone).DateTime;
        var (year, month, day) = local;
        var weekday = local.DayOfWeek == DayOfWeek.Sunday ? 7 : (int)local.DayOfWeek;
        BinaryPrimitives.WriteUInt16LittleEndian(octets, (ushort)((local.Second * 1000) + local.Millisecond));
        octets[2] = (byte)(local.Minute | (int)quality);
        octets[3] = (byte)(local.Hour | (!isUtc && zone.IsDaylightSavingTime(instant) ? Summer : 0));
        octets[4] = (byte)(day | (weekday << 5));
        octets[5] = (byte)month;
        octets[6] = (byte)(year % 100);
    }

    public static (DateTimeOffset? Time, TimeQuality Quality) Read(ReadOnlySpan<byte> octets, TimeZoneInfo zone)
    {
        var quality = (TimeQuality)(octets[2] & 0xC0);
        var milliseconds = BinaryPrimitives.ReadUInt16LittleEndian(octets);
        var (minute, hour, day, month, year) = (octets[2] & 0x3F, octets[3] & 0x1F, octets[4] & 0x1F, octets[5] & 0x0F, octets[6] & 0x7F);
        year += year < 70 ? 2000 : 1900;
        if (milliseconds > 59_999 || minute > 59 || hour > 23 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return (null, quality | TimeQuality.Invalid);
        }

        var local = new DateTime(year, month, day, hour, minute, 0).AddTicks(milliseconds * TimeSpan.TicksPerMillisecond);
        var offset = ReferenceEquals(zone, TimeZoneInfo.Utc) ? TimeSpan.Zero : OffsetAt(local, (octets[3] & Summer) != 0, zone);
        return (new DateTimeOffset(local - offset, TimeSpan.Zero), quality);
    }

    // Stations often leave the summer bit off, so it decides only the hour that comes twice.
    private static TimeSpan OffsetAt(DateTime local, bool summer, TimeZoneInfo zone)
    {
        if (!zone.IsAmbiguousTime(local))
        {
            return zone.GetUtcOffset(local);
        }

        var offsets = zone.GetAmbiguousTimeOffsets(local);
        return offsets.FirstOrDefault(offset => zone.IsDaylightSavingTime(new DateTimeOffset(local, offset)) == summer, offsets[0]);
    }
}
