using System.CommandLine;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>The CASE argument with <c>--set</c> and <c>--json</c>. Each command makes its own.</summary>
/// <param name="defaultCase">Makes the argument optional.</param>
internal sealed class CaseOptions(string? defaultCase = null)
{
    public Argument<string> Case { get; } = new("CASE")
    {
        Description = "A case folder, or `demo` or `demo-storage` for a built-in synthetic grid.",
        DefaultValueFactory = defaultCase is null ? null : _ => defaultCase,
    };

    public Option<string[]> Set { get; } = new("--set")
    {
        Description = "Overrides a key of study.json. May repeat.",
        HelpName = "key=value",
    };

    public Option<bool> Json { get; } = JsonOption();

    /// <summary>For commands that take no case.</summary>
    public static Option<bool> JsonOption() => new("--json") { Description = "Print one JSON document and nothing else." };

    public void AddTo(Command command)
    {
        command.Add(Case);
        command.Add(Set);
        command.Add(Json);
    }

    public IReadOnlyList<string> Overrides(ParseResult parsed) => parsed.GetValue(Set) ?? [];

    /// <summary>The case with its overrides. What its readers assumed or ignored goes to standard error.</summary>
    public GridCase Load(ParseResult parsed, Terminal terminal)
    {
        var grid = CaseFolder.Load(parsed.GetRequiredValue(Case), Overrides(parsed));
        terminal.WriteNotes(grid.Notes);
        return grid;
    }
}

/// <summary>A time, or a date for its midnight. With no offset it is in the case's time zone, so it is read after the case.</summary>
internal sealed class TimeOption : Option<string>
{
    public TimeOption(string name, string description, string helpName = "TIME")
        : base(name)
    {
        Description = description;
        HelpName = helpName;
    }

    /// <returns>The time in UTC; null if the option was left out.</returns>
    public DateTimeOffset? Read(ParseResult parsed, GridCase grid) =>
        parsed.GetValue(this) is { } text ? TimeText.Parse(text, Name, grid.Settings.Files.TimeZone) : null;
}
