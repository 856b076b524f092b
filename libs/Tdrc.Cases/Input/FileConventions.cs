using System.Text;

namespace Tdrc.Cases;

/// <summary>What a date such as 01/02/2024 starts with.</summary>
public enum DateOrder
{
    DayFirst,
    MonthFirst,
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
}
