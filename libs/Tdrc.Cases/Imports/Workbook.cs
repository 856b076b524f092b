using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Tdrc.Cases;

/// <summary>Turns a sheet of an <c>.xlsx</c> workbook into CSV text, a line to a row. Formulas give their stored values.</summary>
internal static class Workbook
{
    private const int MaxParts = 10_000;

    /// <summary>What a spreadsheet makes of a time of day with no date lies before this.</summary>
    private static readonly DateTime FirstDate = new(1904, 1, 3);

    // The library asks for Windows-1252 as it starts, whatever the file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsOne(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <param name="sheet">Null for the first one that holds a series.</param>
    public static string ReadText(string path, ReadOnlyMemory<byte> bytes, string? sheet, InputReport report)
    {
        try
        {
            using var stream = new MemoryStream(bytes.ToArray());
            CheckUnpackedSize(path, stream);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
            return ReadSheet(path, reader, sheet, report);
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // The library has no one kind of exception for a damaged file.
            throw new InputException(path, "", "is no .xlsx workbook, or a damaged one; unpack it if it is an archive, or save it as CSV");
        }
    }

    /// <summary>By unpacking it, since an archive can lie about its sizes.</summary>
    private static void CheckUnpackedSize(string path, MemoryStream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Count > MaxParts)
        {
            throw new InputException(path, "", $"has more parts than the limit of {MaxParts}");
        }

        var (block, total) = (new byte[1 << 16], 0L);
        foreach (var entry in archive.Entries)
        {
            using var part = entry.Open();
            while (part.Read(block) is > 0 and var count)
            {
                total += count;
                if (Math.Max(total, entry.Length) > InputLimits.TableBytes)
                {
                    throw TooLarge(path);
                }
            }
        }
    }

    private static string ReadSheet(string path, IExcelDataReader reader, string? wanted, InputReport report)
    {
        List<string> names = [];
        var cellsLeft = (long)InputLimits.Cells;
        do
        {
            names.Add(reader.Name);
            if (wanted is not null && Spelling.Key(wanted) != Spelling.Key(reader.Name))
            {
                continue;
            }

            cellsLeft -= (long)reader.RowCount * Math.Max(1, reader.FieldCount);
            if (cellsLeft < 0)
            {
                throw new InputException(
                    path, $"sheet {Spelling.Quote(reader.Name)}", $"spans more than the limit of {InputLimits.Cells} cells");
            }

            var text = TextOf(path, reader);
            if (wanted is not null || reader.ResultsCount == 1)
            {
                return text;
            }

            if (SeriesHeader.Find(text) is not null)
            {
                report.Note(path, "",
                    $"the sheet {Spelling.Quote(reader.Name)} is read, the first of {reader.ResultsCount} with a series; --sheet chooses "
                    + "another");
                return text;
            }
        }
        while (reader.NextResult());

        var listed = Spelling.List(names);
        throw new InputException(path, "", wanted is null ? $"none of its sheets has rows with dates and times: {listed}"
            : $"has no sheet {Spelling.Quote(wanted)}; its sheets are {listed}");
    }

    private static string TextOf(string path, IExcelDataReader reader)
    {
        var text = new StringBuilder();
        while (reader.Read())
        {
            for (var column = 0; column < reader.FieldCount; column++)
            {
                text.Append(CellText(reader.GetValue(column))).Append(column + 1 < reader.FieldCount ? "," : "");
                if (text.Length > InputLimits.TableBytes)
                {
                    throw TooLarge(path);
                }
            }

            text.Append('\n');
        }

        return text.ToString();
    }

    private static string CellText(object? value) => value switch
    {
        null => "",

        // A fourth decimal says that the point does not mark thousands.
        double number => number.Text() is [.., '.', _, _, _] ? $"{number.Text()}0" : number.Text(),
        DateTime time when time < FirstDate => Clock(time.Year == 1900 && time.DayOfYear == 1 ? TimeSpan.FromDays(1) : time.TimeOfDay),
        DateTime time => time.AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        TimeSpan span => Clock(span),
        _ => $"\"{Spelling.OnOneLine(Convert.ToString(value, CultureInfo.InvariantCulture)).Replace("\"", "\"\"")}\"",
    };

    private static string Clock(TimeSpan span)
    {
        var (hours, minutes) = Math.DivRem((long)Math.Round(span.TotalMinutes), 60);
        return FormattableString.Invariant($"{hours:00}:{minutes:00}");
    }

    private static InputException TooLarge(string path) =>
        new(path, "", $"unpacks to more than the limit of {InputLimits.TableBytes >> 20} MiB");
}
