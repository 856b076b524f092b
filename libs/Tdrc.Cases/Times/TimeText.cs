using System.Globalization;

namespace Tdrc.Cases;

/// <summary>Single times and dates, as on a command line.</summary>
public static class TimeText
{
    /// <summary>A time in UTC. A date alone is its midnight; with no offset, the time is in <paramref name="zone"/> or else UTC.</summary>
    /// <param name="source">The flag or setting to blame.</param>
    public static DateTimeOffset Parse(string text, string source, TimeZoneInfo? zone = null)
    {
        InputException Refusal(string cause) => new(source, "", $"{Spelling.Quote(text)} {cause}");

        var written = WrittenTime.Parse(text.AsSpan().Trim()) ?? throw Refusal($"is not a date or time; {WrittenTime.Example}");
        if (written.NeedsOrder)
        {
            throw Refusal($"is ambiguous: the day or the month could come first; {WrittenTime.Example}");
        }

        // A date alone is the start of that day, also where the clocks change at midnight.
        if (zone is not null && written is { Clock.Ticks: 0, Offset: null } && !text.Contains(':')
            && written.Resolve(written.ProvenOrder, TimeZoneInfo.Utc, out var date, out _) is null)
        {
            return LocalDay.Start(date.DateTime, zone);
        }

        if (written.Resolve(written.ProvenOrder, zone ?? TimeZoneInfo.Utc, out var earlier, out var later) is { } fault)
        {
            throw Refusal(fault);
        }

        return earlier == later ? earlier : throw Refusal($"occurs twice in {zone?.Id} as the clocks go back; add its offset");
    }

    /// <summary>ISO 8601 in UTC, such as 2024-03-07T14:00Z, with seconds only where there are any.</summary>
    public static string Format(DateTimeOffset time) => time.UtcDateTime.ToString(
        time.UtcTicks % TimeSpan.TicksPerMinute == 0 ? "yyyy-MM-dd'T'HH:mm'Z'" : "yyyy-MM-dd'T'HH:mm:ss.FFF'Z'",
        CultureInfo.InvariantCulture);
}
