using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>JSON as people type it: in any encoding, with comments and trailing commas.</summary>
internal static partial class JsonFile
{
    public static JsonReaderOptions Options => new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    public static byte[] ReadUtf8(string path, long maxBytes) => Encoding.UTF8.GetBytes(TextFile.Read(path, maxBytes));

    public static bool IsNamedLike(string path) =>
        path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".json.gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>A whole file, which may be packed with gzip.</summary>
    public static JsonElement Parse(string path)
    {
        var bytes = TextFile.ReadBytes(path, InputLimits.InstanceBytes);
        var text = TextFile.Decode(path, bytes.Span is [0x1F, 0x8B, ..] ? Unpack(path, bytes) : bytes, codePage: null, out _);
        try
        {
            return ParseText(text);
        }
        catch (JsonException fault)
        {
            throw Refusal(path, fault);
        }
    }

    /// <summary>JSON that a file holds inside a string.</summary>
    public static JsonElement ParseInner(string path, string place, string text)
    {
        try
        {
            return ParseText(text);
        }
        catch (JsonException fault)
        {
            throw new InputException(path, place, Refusal(path, fault).Problems[0].Cause);
        }
    }

    public static InputException Refusal(string path, JsonException fault)
    {
        // The parser appends its own position, counted from 0.
        var cause = fault.Message.Split([" Path:", " LineNumber:"], 2, StringSplitOptions.None)[0].TrimEnd('.');
        return new InputException(path, $"line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}", $"not valid JSON: {cause}");
    }

    private static JsonElement ParseText(string text)
    {
        var options = new JsonDocumentOptions { CommentHandling = Options.CommentHandling, AllowTrailingCommas = true };
        text = text.Contains(@"\u", StringComparison.Ordinal) ? Escape().Replace(text, WholeCharacter) : text;
        try
        {
            return JsonElement.Parse(text, options);
        }
        catch (JsonException) when (text.Contains("NaN", StringComparison.Ordinal) || text.Contains("Infinity", StringComparison.Ordinal))
        {
            // Python writes these, though JSON has no such numbers.
            return JsonElement.Parse(TextOrNonNumber().Replace(text, found => found.Value[0] == '"' ? found.Value : "null"), options);
        }
    }

    /// <summary>Half a surrogate pair passes the parser, and would fail whoever reads that string.</summary>
    private static string WholeCharacter(Match escape) => escape.Groups["half"].Success ? @"\uFFFD" : escape.Value;

    private static ReadOnlyMemory<byte> Unpack(string path, ReadOnlyMemory<byte> packed)
    {
        using var stream = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        try
        {
            return TextFile.ReadAtMost(stream, InputLimits.InstanceBytes)
                ?? throw new InputException(path, "", $"unpacks to more than the limit of {InputLimits.InstanceBytes >> 20} MiB");
        }
        catch (InvalidDataException)
        {
            throw new InputException(path, "", "is a damaged gzip file; download it again");
        }
    }

    [GeneratedRegex(@"\\\\|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}|(?<half>\\u[dD][89a-fA-F][0-9a-fA-F]{2})")]
    private static partial Regex Escape();

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""?|NaN|-?Infinity", RegexOptions.Singleline)]
    private static partial Regex TextOrNonNumber();
}
