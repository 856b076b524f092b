using System.Buffers;
using System.Text;

namespace Tdrc.Cases;

/// <summary>One cell for <see cref="CsvOutput"/>, from text, a number or a time. Null, NaN and infinity are empty.</summary>
public readonly record struct CsvValue
{
    private readonly string? _encoded;

    private CsvValue(string? encoded) => _encoded = encoded;

    public static implicit operator CsvValue(string? text) => new(text is null ? null : CsvOutput.Escape(text));

    public static implicit operator CsvValue(double? number) => new(number is { } value && double.IsFinite(value) ? value.Text() : null);

    public static implicit operator CsvValue(DateTimeOffset? time) => new(time is { } value ? TimeText.Format(value) : null);

    public override string ToString() => _encoded ?? "";
}

/// <summary>Writes CSV that reads the same in any culture, and in which a spreadsheet never takes text for a formula.</summary>
public sealed class CsvOutput : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly TextWriter _writer;
    private readonly bool _ownsWriter;

    /// <summary>Replaces the file.</summary>
    public CsvOutput(string path) => (_writer, _ownsWriter) = (new StreamWriter(path, append: false, new UTF8Encoding()), true);

    /// <summary>Leaves the writer open.</summary>
    public CsvOutput(TextWriter writer) => _writer = writer;

    /// <summary>A row with its line end, for callers that write asynchronously.</summary>
    public static string Line(params IEnumerable<CsvValue> cells) => $"{string.Join(',', cells)}\n";

    public void Row(params IEnumerable<CsvValue> cells) => _writer.Write(Line(cells));

    public void Dispose()
    {
        if (_ownsWriter)
        {
            _writer.Dispose();
        }
    }

    internal static string Escape(string text)
    {
        text = NeedsGuard(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    /// <summary>Takes off the apostrophe that <see cref="Escape"/> puts before a formula's first character.</summary>
    internal static string Unguard(ReadOnlySpan<char> cell) => (cell is ['\'', .. var rest] && NeedsGuard(rest) ? rest : cell).ToString();

    private static bool NeedsGuard(ReadOnlySpan<char> text) => text.TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
