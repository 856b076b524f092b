using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Tdrc.Cases;

/// <summary>The one place where a user's file becomes text.</summary>
internal static partial class TextFile
{
    private const int WesternCodePage = 1252;

    /// <returns>The text, with every line ending in a line feed alone.</returns>
    public static string Read(string path, long maxBytes, Encoding? codePage = null) =>
        Decode(path, ReadBytes(path, maxBytes), codePage, out _);

    /// <param name="codePage">For a file that is not Unicode.</param>
    /// <param name="guessed">True if the file is not Unicode and Windows-1252 was assumed.</param>
    public static string Decode(string path, ReadOnlyMemory<byte> bytes, Encoding? codePage, out bool guessed)
    {
        if (bytes.Span is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..])
        {
            throw new InputException(path, "",
                "is a workbook or an archive, not text; save it as CSV or unpack it. `tdrc import series` reads series from .xlsx");
        }

        var unicode = UnicodeOf(bytes.Span);
        guessed = unicode is null && codePage is null;
        var text = (unicode ?? codePage ?? FindEncoding($"{WesternCodePage}")!).GetString(bytes.Span);

        // DOS programs end a file with Ctrl-Z.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        return text.Contains('\0') ? throw new InputException(path, "", "holds binary data, not text") : text;
    }

    public static ReadOnlyMemory<byte> ReadBytes(string path, long maxBytes)
    {
        if (!File.Exists(path))
        {
            throw new InputException(path, "", Directory.Exists(path) ? "is a folder, not a file" : $"file not found{Lookalike(path)}");
        }

        try
        {
            // A spreadsheet may still hold the file open.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return ReadAtMost(file, maxBytes) ?? throw new InputException(path, "", $"is larger than the limit of {maxBytes >> 20} MiB");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, "", $"cannot be read: {fault.Message}");
        }
    }

    /// <returns>Null if the stream holds more.</returns>
    public static ReadOnlyMemory<byte>? ReadAtMost(Stream stream, long maxBytes)
    {
        var length = stream.CanSeek ? stream.Length : 0;
        using var bytes = new MemoryStream(length <= maxBytes ? (int)length : 0);
        var block = new byte[1 << 16];
        while (Math.Max(length, bytes.Length) <= maxBytes)
        {
            var count = stream.Read(block);
            if (count == 0)
            {
                return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
            }

            bytes.Write(block, 0, count);
        }

        return null;
    }

    /// <summary>An encoding by name, such as windows-1251, or by number; null if there is none.</summary>
    public static Encoding? FindEncoding(string name) =>
        int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var number)
            ? number is > 0 and <= ushort.MaxValue ? CodePagesEncodingProvider.Instance.GetEncoding(number) : null
            : CodePagesEncodingProvider.Instance.GetEncoding(name)
              ?? Array.Find([Encoding.Latin1, Encoding.UTF8], known => known.WebName.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Western text has single accented letters among plain ones. Other scripts and UTF-8, read as Windows-1252, give runs of them.
    /// </summary>
    [GeneratedRegex(@"[^\x00-\x7F]{3}|[\u0080-\u009F]|[\u00C2\u00C3][^\x00-\x7F]")]
    public static partial Regex SignOfAnotherCodePage();

    /// <summary>By the byte-order mark or, without one, by the zero byte beside each Latin character of UTF-16.</summary>
    private static Encoding? UnicodeOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };

    private static string Lookalike(string path)
    {
        var folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        if (!Directory.Exists(folder))
        {
            return "";
        }

        var name = Path.GetFileName(path);
        var files = new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions()).Take(1000).Select(file => file.Name).ToList();
        var other = files.Find(file => file.StartsWith(Path.GetFileNameWithoutExtension(name) + ".", StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(name, files, maxEdits: 1);
        return other is null ? "" : $"; the folder holds {Spelling.Quote(other)}";
    }
}
