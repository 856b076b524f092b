using System.Globalization;
using System.Text.RegularExpressions;

namespace Tdrc.Cases;

internal enum DatePart
{
    None,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Period,
}

/// <summary>What the name of a column says about the times in it.</summary>
internal static partial class TimeNames
{
    private const RegexOptions Plain = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    public static DatePart PartOf(string name) => name.Length > InputLimits.IdLength ? DatePart.None
        : Spelling.Key(Zone().Replace(name, "")).Replace("_", "") switch
        {
            "year" or "yr" or "yyyy" => DatePart.Year,
            "month" or "mo" => DatePart.Month,
            "day" or "dy" or "dd" => DatePart.Day,
            "hour" or "hr" or "hh" or "he" or "hourending" or "hourbeginning" or "hournumber" or "hourofday" or "hrend" => DatePart.Hour,
            "minute" => DatePart.Minute,
            "period" or "settlementperiod" or "tradingperiod" or "interval" => DatePart.Period,
            _ => DatePart.None,
        };

    public static bool HasDateParts(IEnumerable<string> names) =>
        names.Select(PartOf).ToHashSet().IsSupersetOf([DatePart.Year, DatePart.Month, DatePart.Day]);

    public static bool SaysTime(string name) => TimeWord().IsMatch(name);

    public static bool SaysEnd(string name) => End().IsMatch(name);

    /// <summary>Whether the times are those at which the rows were written, and not those that they are about.</summary>
    public static bool SaysIssue(string name) => Issue().IsMatch(name);

    /// <returns>Null if the name has no zone, or one that this machine does not know.</returns>
    public static TimeZoneInfo? ZoneOf(string name)
    {
        var match = Zone().Match(name);
        if (match.Groups["hours"].Success)
        {
            var hours = int.Parse(match.Groups["hours"].Value, CultureInfo.InvariantCulture);
            var minutes = match.Groups["minutes"].Success ? int.Parse(match.Groups["minutes"].Value, CultureInfo.InvariantCulture) : 0;
            return AtOffset(hours + (Math.CopySign(minutes, hours) / 60));
        }

        var id = match.Groups["name"].Value.ToUpperInvariant() switch
        {
            "UTC" or "GMT" => "UTC",
            "CET" or "CEST" => "Europe/Brussels",
            "EET" or "EEST" => "Europe/Athens",
            "WET" => "Europe/Lisbon",
            "EPT" => "America/New_York",
            _ => null,
        };
        return id is not null && TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null;
    }

    /// <returns>Null for an offset that no place has.</returns>
    public static TimeZoneInfo? AtOffset(double hours)
    {
        var name = $"UTC{(hours < 0 ? "" : "+")}{hours.Text()}";
        var isReal = Math.Abs(hours) <= 14 && double.IsInteger(hours * 4);
        return isReal ? TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromHours(hours), name, name) : null;
    }

    [GeneratedRegex(
        @"(?<![a-z])((utc|gmt) ?(?<hours>[-+][0-9]{1,2})(:?(?<minutes>[0-9]{2}))?|(?<name>utc|gmt|ces?t|ees?t|wet|ept)(?![a-z]))", Plain)]
    private static partial Regex Zone();

    [GeneratedRegex("time|date", Plain)]
    private static partial Regex TimeWord();

    [GeneratedRegex("(?<![a-z])(end|ending|to|until|he)(?![a-z])|(hour|interval|period|time)end|(?<![a-z])end(time|date)", Plain)]
    private static partial Regex End();

    [GeneratedRegex("update|generated|evaluated|created|publish|issue|submi", Plain)]
    private static partial Regex Issue();
}
