namespace Tdrc.Cases;

/// <summary>One line of a RAW file: fields between commas or blanks, up to a slash. A field left out takes its default.</summary>
internal sealed class RawRecord
{
    private const int MaxFields = 200;

    private readonly string _path;
    private readonly ReadOnlyMemory<char> _text;
    private readonly Range[] _fields;

    public RawRecord(string path, int line, ReadOnlyMemory<char> whole)
    {
        _path = path;
        _text = whole;
        Line = line;
        Span<Range> fields = stackalloc Range[MaxFields];
        var count = 0;
        var text = whole.Span.TrimStart();
        while (text is [not '/', ..] && count < MaxFields)
        {
            var quoted = text[0] is '\'' or '"';
            var end = quoted ? text[1..].IndexOf(text[0]) + 2 : text.IndexOfAny(", \t\u00A0/");
            if (quoted && end == 1)
            {
                throw new InputException(path, Place, "a quote opens here and is never closed");
            }

            var (start, length) = (whole.Length - text.Length, end < 0 ? text.Length : end);
            fields[count++] = quoted ? (start + 1)..(start + length - 1) : start..(start + length);
            text = text[length..].TrimStart();
            text = text is [',', .. var rest] ? rest.TrimStart() : text;
        }

        _fields = fields[..count].ToArray();
    }

    public int Line { get; }

    public int Count => _fields.Length;

    public string Place => $"line {Line}";

    public string Text(int field) => field < Count ? _text.Span[_fields[field]].Trim().ToString() : "";

    /// <param name="name">As PSS/E's manual has it.</param>
    /// <param name="byDefault">Null if the field is required.</param>
    public double Number(int field, string name, double? byDefault = null)
    {
        var text = Text(field);
        if (text.Length == 0)
        {
            return byDefault ?? throw Fault(name, "is missing");
        }

        // Fortran writes 1.0D-3.
        return Figure.TryParse(text.Replace('D', 'E'), out var value) && Math.Abs(value) <= InputLimits.Magnitude
            ? value
            : throw Fault(name, $"{Spelling.Quote(text)} is not a usable number");
    }

    public int Code(int field, string name, int? byDefault, int min, int max)
    {
        var value = Number(field, name, byDefault);
        return double.IsInteger(value) && value >= min && value <= max
            ? (int)value
            : throw Fault(name, $"{value.Text()} is not a whole number from {min} to {max}");
    }

    public bool InService(int field, string name = "STAT") => Code(field, name, 1, 0, 2) != 0;

    /// <summary>A minus sign only marks the metered end.</summary>
    public int Bus(int field, string name, int? byDefault = null) => Math.Abs(Code(field, name, byDefault, -999_999_999, 999_999_999));

    private InputException Fault(string name, string cause) => new(_path, $"{Place}, field {name}", cause);
}
