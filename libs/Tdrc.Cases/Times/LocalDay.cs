namespace Tdrc.Cases;

/// <summary>Calendar days in a time zone, which have 23 or 25 hours when the clocks change.</summary>
public static class LocalDay
{
    /// <summary>How long a horizon lasts. Whole days from the start of a local day end at the start of another.</summary>
    public static TimeSpan Horizon(DateTimeOffset start, int hours, TimeZoneInfo zone)
    {
        var date = TimeZoneInfo.ConvertTime(start, zone).Date;
        return hours % 24 == 0 && Start(date, zone) == start ? Start(date.AddHours(hours), zone) - start : TimeSpan.FromHours(hours);
    }

    /// <summary>The day's first instant, in UTC. In some zones the clocks change at midnight.</summary>
    internal static DateTimeOffset Start(DateTime date, TimeZoneInfo zone)
    {
        var local = DateTime.SpecifyKind(date, DateTimeKind.Unspecified);
        while (zone.IsInvalidTime(local))
        {
            local = local.AddMinutes(15);
        }

        var offset = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local).Max() : zone.GetUtcOffset(local);
        return new DateTimeOffset(local - offset, TimeSpan.Zero);
    }
}
