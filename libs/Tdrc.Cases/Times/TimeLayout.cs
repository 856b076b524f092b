namespace Tdrc.Cases;

/// <summary>Which end of its step a row's time marks.</summary>
public enum TimeMarks
{
    Start,
    End,
}

/// <summary>The columns of a table that hold its times, and what is known about them.</summary>
/// <param name="Column">Holds a date, with or without its time; or the year, if there is a <see cref="Month"/>.</param>
internal sealed record TimeLayout(string Column)
{
    public string? Month { get; init; }

    public string? Day { get; init; }

    /// <summary>Times of day, such as 14:00.</summary>
    public string? Clock { get; init; }

    public string? Hour { get; init; }

    public string? Minute { get; init; }

    /// <summary>The steps of each day, numbered from 1.</summary>
    public string? Period { get; init; }

    /// <summary>The zone that the file states, which wins over the user's.</summary>
    public TimeZoneInfo? Zone { get; init; }

    /// <summary>Null if neither the file nor the user says.</summary>
    public TimeMarks? Marks { get; init; }

    public IEnumerable<string> Columns => new[] { Column, Month, Day, Clock, Hour, Minute, Period }.OfType<string>();

    public string Describe(FileConventions conventions) =>
        $"{string.Join(", ", Columns.Select(column => Spelling.Quote(column)))}, in {(Zone ?? conventions.TimeZone).Id} where they have no "
        + $"offset{(Marks == TimeMarks.End && Period is null ? ", as the ends of their steps" : "")}";

    /// <summary>A row's time as the file has it.</summary>
    public string TextOf(CsvRow row) => string.Join(' ', Columns.Select(column => row.Cell(column).ToString()));
}
