using System.Text;
using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>JSON as people type it: in any encoding, with comments and trailing commas.</summary>
internal static class JsonFile
{
    public static JsonReaderOptions Options => new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    public static byte[] ReadUtf8(string path, long maxBytes) => Encoding.UTF8.GetBytes(TextFile.Read(path, maxBytes));

    public static InputException Refusal(string path, JsonException fault)
    {
        // The parser appends its own position, counted from 0.
        var cause = fault.Message.Split([" Path:", " LineNumber:"], 2, StringSplitOptions.None)[0].TrimEnd('.');
        return new InputException(path, $"line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}", $"not valid JSON: {cause}");
    }
}
