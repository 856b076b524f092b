using System.Globalization;
using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>A time as it was spelled, before the order of day and month and the zone are settled.</summary>
/// <param name="OrderIsOpen">True for 01/02/2024, where <paramref name="Month"/> and <paramref name="Day"/> may have to swap.</param>
internal readonly partial record struct WrittenTime(int Year, int Month, int Day, bool OrderIsOpen, TimeSpan Clock, TimeSpan? Offset)
{
    public const string Example = "write it as 2024-03-07T14:00Z";

    /// <summary>The one order in which this can be read, if it rules out the other.</summary>
    public DateOrder? ProvenOrder =>
        !OrderIsOpen || (Month > 12) == (Day > 12) ? null : Day > 12 ? DateOrder.MonthFirst : DateOrder.DayFirst;

    public bool NeedsOrder => OrderIsOpen && Month != Day && Month <= 12 && Day <= 12;

    public static WrittenTime? Parse(ReadOnlySpan<char> text)
    {
        // The form that programs write, and so that of long files, without the cost of a regular expression.
        if (text is [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, .. var rest]
            && rest is "" or "Z" or ":00" or ":00Z"
            && Digits(text[..4]) is >= 0 and var year && Digits(text[5..7]) is >= 0 and var month && Digits(text[8..10]) is >= 0 and var day
            && Digits(text[11..13]) is >= 0 and < 24 and var hour && Digits(text[14..16]) is >= 0 and < 60 and var minute)
        {
            return new WrittenTime(year, month, day, false, new TimeSpan(hour, minute, 0), rest is [.., 'Z'] ? TimeSpan.Zero : null);
        }

        return text.Length <= 80 && Spellings().Match(text.ToString()) is { Success: true } match ? FromMatch(match) : null;
    }

    /// <summary>A spreadsheet's count of days from 30 December 1899, for the years 1982 to 2064, to the nearest minute.</summary>
    public static WrittenTime? FromDayCount(double days)
    {
        if (days is not (>= 30_000 and <= 60_000))
        {
            return null;
        }

        var time = new DateTime(1899, 12, 30) + TimeSpan.FromMinutes((long)Math.Round(days * TimeSpan.MinutesPerDay));
        return new WrittenTime(time.Year, time.Month, time.Day, false, time.TimeOfDay, null);
    }

    /// <summary>The instants that this can mean in the zone: two in the hour that repeats when clocks go back.</summary>
    /// <returns>Why it means none, or null.</returns>
    public string? Resolve(DateOrder? order, TimeZoneInfo zone, out DateTimeOffset earlier, out DateTimeOffset later)
    {
        earlier = later = default;
        var (month, day) = OrderIsOpen && order == DateOrder.DayFirst ? (Day, Month) : (Month, Day);
        if (Year is < 1900 or > 2200)
        {
            return "is not in the years 1900 to 2200";
        }

        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(Year, month))
        {
            return OrderIsOpen && order is { } known ? $"is not a {EnumText.Of(known)} date" : "is not a date in the calendar";
        }

        var local = new DateTime(Year, month, day) + Clock;
        if (Offset is null && zone.IsInvalidTime(local))
        {
            return $"does not exist in {zone.Id}: the clocks skip it";
        }

        earlier = later = new DateTimeOffset(local - (Offset ?? zone.GetUtcOffset(local)), TimeSpan.Zero);
        if (Offset is null && zone.IsAmbiguousTime(local))
        {
            var offsets = zone.GetAmbiguousTimeOffsets(local);
            (earlier, later) = (new(local - offsets.Max(), TimeSpan.Zero), new(local - offsets.Min(), TimeSpan.Zero));
        }

        return null;
    }

    private static WrittenTime? FromMatch(Match match)
    {
        int Part(string name) => Math.Max(0, Digits(match.Groups[name].ValueSpan));
        bool Has(string name) => match.Groups[name].Success;

        var year = Part("year") + (match.Groups["year"].Length > 2 ? 0 : Part("year") < 70 ? 2000 : 1900);
        var month = Has("name") ? MonthNamed(match.Groups["name"].Value) : Part("month");
        var hour = Has("half") ? (Part("hour") % 12) + (match.Groups["half"].Value is "p" or "P" ? 12 : 0) : Part("hour");
        var fraction = Has("fraction") ? double.Parse($"0.{match.Groups["fraction"].Value}", CultureInfo.InvariantCulture) : 0;
        var clock = new TimeSpan(hour, Part("minute"), Part("second")) + TimeSpan.FromMilliseconds(Math.Round(fraction * 1000));
        var offset = new TimeSpan(Part("zoneHour"), Part("zoneMinute"), 0) * (match.Groups["sign"].Value == "+" ? 1 : -1);
        if (month == 0 || clock > TimeSpan.FromDays(1) || offset.Duration() > TimeSpan.FromHours(14) || (Has("half") && Part("hour") > 12))
        {
            return null;
        }

        return new WrittenTime(year, month, Part("day"), Has("open"), clock, Has("utc") || Has("sign") ? offset : null);
    }

    private static int MonthNamed(string name) => 1 + Array.FindIndex(
        CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    private static int Digits(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : -1;

    [GeneratedRegex(
        """
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?
        ( (?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
        | (?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})
        | (?<day>[0-9]{1,2})\.\s?(?<month>[0-9]{1,2})\.\s?(?<year>[0-9]{4}|[0-9]{2})
        | (?<month>[0-9]{1,2})(?<open>/)(?<day>[0-9]{1,2})/(?<year>[0-9]{4}|[0-9]{2})
        | (?<month>[0-9]{1,2})(?<open>-)(?<day>[0-9]{1,2})-(?<year>[0-9]{4})
        | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\s]?(?<name>[a-z]{3,9})\.?,?[-/\s]?(?<year>[0-9]{4}|[0-9]{2})
        | (?<name>[a-z]{3,9})\.?\s+(?<day>[0-9]{1,2})(st|nd|rd|th)?,?\s+(?<year>[0-9]{4}) )
        ( (t|_|,?\s+(at\s+)?)
          ( (?<hour>[0-9]{1,2})([:.](?<minute>[0-5][0-9])([:.](?<second>[0-5][0-9])([.,](?<fraction>[0-9]{1,9}))?)?)?
          | (?<hour>[0-9]{2})(?<minute>[0-5][0-9])(?<second>[0-5][0-9])? )
          (\s*(?<half>[ap])\.?m\.?)?
          \s*(?<utc>z|utc|gmt)?\s*((?<sign>[-+\u2212])(?<zoneHour>[0-9]{1,2})(:?(?<zoneMinute>[0-5][0-9]))?)?
        | \s*(?<utc>z|utc|gmt) )?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Spellings();
}
