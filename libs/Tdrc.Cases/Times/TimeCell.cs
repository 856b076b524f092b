using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>A time in a series: an instant, or an interval as ENTSO-E writes it, "13.01.2024 00:00 - 13.01.2024 01:00".</summary>
/// <param name="Length">Of an interval. Null also where a clock change within it hides the length.</param>
internal readonly partial record struct TimeCell(WrittenTime Start, bool IsInterval = false, TimeSpan? Length = null)
{
    private const int MaxLength = 160;

    public static TimeCell? Parse(ReadOnlySpan<char> text)
    {
        if (WrittenTime.Parse(text) is { } plain)
        {
            return new TimeCell(plain);
        }

        var ends = text.Length <= MaxLength ? Dash().Split(text.ToString(), 2) : [""];
        if (WithSeason(ends[0]) is not { } start)
        {
            return null;
        }

        if (ends.Length == 1)
        {
            return new TimeCell(start);
        }

        return (WithSeason(ends[1]) ?? WithSeason($"2000-01-01 {ends[1]}")) is { } end
            ? new TimeCell(start, IsInterval: true, Between(start.Clock, end.Clock))
            : null;
    }

    /// <summary>A time of day with no date, or an interval of two. Its date means nothing.</summary>
    public static TimeCell? ParseClock(ReadOnlySpan<char> text) => text.Contains(':') ? Parse($"2000-01-01 {text}") : null;

    private static TimeSpan? Between(TimeSpan start, TimeSpan end)
    {
        var length = end < start ? end - start + TimeSpan.FromDays(1) : end - start;
        return length >= TimeSpan.FromMinutes(1) && length <= TimeSpan.FromHours(1) ? length : null;
    }

    /// <summary>Around a clock change, ENTSO-E names the offset in brackets.</summary>
    private static WrittenTime? WithSeason(string text)
    {
        var season = Season().Match(text);
        if (!season.Success || WrittenTime.Parse(text.AsSpan(0, season.Index)) is not { } time)
        {
            return WrittenTime.Parse(text);
        }

        var hours = season.Groups["area"].Value switch { "CE" => 1, "EE" => 2, _ => 0 };
        return time with { Offset = TimeSpan.FromHours(hours + (season.Groups["summer"].Success ? 1 : 0)) };
    }

    [GeneratedRegex(@" [-\u2013] |(?<=[0-9]:[0-9]{2}Z?)[/\u2013](?=[0-9])")]
    private static partial Regex Dash();

    [GeneratedRegex(@" ?\(((?<area>[CEW]E)(?<summer>S)?T|UTC)\)$", RegexOptions.ExplicitCapture)]
    private static partial Regex Season();
}
