using System.Text;

namespace Tdrc.Cases;

/// <summary>What a date such as 01/02/2024 starts with.</summary>
public enum DateOrder
{
    DayFirst,
    MonthFirst,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What a user's files cannot say about themselves.</summary>
public sealed record FileConventions
{
    /// <summary>The zone of a time with no offset.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>Needed only where no day in a file is past the 12th.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The code page of files that are not Unicode.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Needed only where every number in a file could be read either way, as 10,100 can.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Whether a command's flags state these, and not <c>study.json</c>.</summary>
    internal bool IsFromFlags { get; init; }

    internal string HowToSet(string key, string flag) => IsFromFlags ? $"give {flag}" : $"set `{key}` in study.json";
}
