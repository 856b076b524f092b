using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>Where a command writes: results to <see cref="Out"/>; progress, notes and faults to <see cref="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Keys and enum values in snake_case, for standard output and files alike.</summary>
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        WriteIndented = true,
    };

    /// <summary>Tables on standard output. Users' text goes in as <see cref="Text"/>, never as markup.</summary>
    public IAnsiConsole Results => Rich(Out);

    /// <summary>Progress bars and live figures on standard error.</summary>
    public IAnsiConsole Progress => Rich(Error);

    public void WriteJson<T>(T document) => Out.WriteLine(JsonSerializer.Serialize(document, Json));

    public void WriteNotes(IEnumerable<InputProblem> notes)
    {
        foreach (var note in notes)
        {
            Error.WriteLine($"note: {note}");
        }
    }

    private static IAnsiConsole Rich(TextWriter writer)
    {
        var output = new AnsiConsoleOutput(writer);
        if (output.IsTerminal)
        {
            return AnsiConsole.Create(new AnsiConsoleSettings { Out = output });
        }

        var plain = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = output,
            Ansi = AnsiSupport.No,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        plain.Profile.Width = 160;
        return plain;
    }
}
