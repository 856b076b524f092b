namespace Tdrc.Cases;

/// <summary>In the order of the file.</summary>
internal enum RawSection
{
    Bus,
    Load,
    FixedShunt,
    Generator,
    Branch,
    SwitchingDevice,
    Transformer,
    Area,
    TwoTerminalDc,
    VscDc,
    ImpedanceCorrection,
    MultiTerminalDc,
    MultiSectionLine,
    Zone,
    InterAreaTransfer,
    Owner,
    Facts,
    SwitchedShunt,
    Gne,
    InductionMachine,
    Substation,
}

/// <summary>Splits a RAW file into its sections, and those into elements of one or more lines.</summary>
internal sealed class RawSections
{
    private const int MaxLines = 3_000_000;

    private readonly string _path;
    private readonly string _text;
    private readonly Dictionary<RawSection, List<RawRecord[]>> _elements = [];
    private int _position;
    private int _line;

    public RawSections(string path)
    {
        _path = path;
        _text = TextFile.Read(path, InputLimits.NetworkBytes);
        if (_text.AsSpan().Count('\n') > MaxLines)
        {
            throw new InputException(path, "", $"has more lines than the limit of {MaxLines}");
        }

        var head = NextRecord() ?? throw new InputException(path, "", "the file is empty");
        Version = VersionOf(head);
        BaseMva = head.Number(1, "SBASE", 100);
        if (head.Number(0, "IC", 0) != 0 || BaseMva <= 0)
        {
            throw new InputException(path, head.Place, BaseMva <= 0 ? "SBASE must be above 0"
                : "IC is not 0, so this file only changes another case; save the whole case");
        }

        // Two lines of free text.
        _ = NextLine();
        _ = NextLine();
        ReadSections();
    }

    public int Version { get; }

    public double BaseMva { get; }

    /// <summary>From version 34 on, a branch has 12 ratings in place of 3.</summary>
    public int RatingCount => Version >= 34 ? 12 : 3;

    public IReadOnlyList<RawRecord[]> this[RawSection section] => _elements.GetValueOrDefault(section) ?? [];

    private int VersionOf(RawRecord head)
    {
        if (Figure.TryParse(head.Text(2), out var version) && version is 32 or 33 or 34 or 35)
        {
            return (int)version;
        }

        var found = head.Text(2).Length == 0 ? "names no version" : $"has version {Spelling.Quote(head.Text(2))}";
        throw new InputException(_path, head.Place, $"{found}, but PSS/E RAW is read in versions 32 to 35; save the case as 33 or 35");
    }

    private void ReadSections()
    {
        var record = NextRecord();
        if (Version >= 34 && record is not null && !(Figure.TryParse(record.Text(0), out var bus) && bus > 0))
        {
            // System-wide data: the settings of PSS/E's own solver.
            while (record is not null && record.Text(0) != "0")
            {
                record = NextRecord();
            }

            record = NextRecord();
        }

        foreach (var section in Enum.GetValues<RawSection>().Where(section => section != RawSection.SwitchingDevice || Version >= 34))
        {
            var elements = _elements[section] = [];
            for (; record?.Text(0) != "0"; record = NextRecord())
            {
                if (record is null && section <= RawSection.SwitchedShunt)
                {
                    throw CutShort(section);
                }

                if (record is null || (record.Count == 1 && record.Text(0) is "Q" or "q"))
                {
                    return;
                }

                elements.Add(Element(section, record));

                // The first of these is enough to say that they are not modelled.
                if (section is RawSection.Gne or RawSection.Substation)
                {
                    return;
                }

                if (elements.Count > InputLimits.Branches)
                {
                    throw new InputException(_path, record.Place, $"more records in a section than the limit of {InputLimits.Branches}");
                }
            }

            record = NextRecord();
        }
    }

    private RawRecord[] Element(RawSection section, RawRecord first)
    {
        List<RawRecord> lines = [first];
        var count = section switch
        {
            RawSection.Transformer => first.Bus(2, "K", 0) == 0 ? 4 : 5,
            RawSection.TwoTerminalDc or RawSection.VscDc => 3,
            RawSection.MultiTerminalDc =>
                1 + first.Code(1, "NCONV", 0, 0, 99) + first.Code(2, "NDCBS", 0, 0, 99) + first.Code(3, "NDCLN", 0, 0, 99),
            _ => 1,
        };
        while (lines.Count < count || (section == RawSection.ImpedanceCorrection && TableGoesOn(lines)))
        {
            lines.Add(NextRecord() ?? throw CutShort(section));
        }

        return [.. lines];
    }

    /// <summary>From version 34 on, a table has six points of three numbers to a line, until a point of zeros.</summary>
    private bool TableGoesOn(List<RawRecord> lines)
    {
        var last = lines[^1];
        var end = lines.Count == 1 ? 19 : 18;
        return Version >= 34 && lines.Count < 20 && (last.Number(end - 2, "Re(F)", 0) != 0 || last.Number(end - 1, "Im(F)", 0) != 0);
    }

    private InputException CutShort(RawSection section) =>
        new(_path, $"line {_line}", $"the file ends within its {EnumText.Of(section)} data, with no closing Q; is it cut short?");

    private RawRecord? NextRecord()
    {
        while (_position < _text.Length)
        {
            var line = NextLine().TrimStart();
            if (line.Span is not ([] or ['/', ..] or ['@', '!', ..]))
            {
                return new RawRecord(_path, _line, line);
            }
        }

        return null;
    }

    private ReadOnlyMemory<char> NextLine()
    {
        var rest = _text.AsMemory(Math.Min(_position, _text.Length));
        var line = rest.Span.IndexOf('\n') is >= 0 and var end ? rest[..end] : rest;
        _position += line.Length + 1;
        _line++;
        return line;
    }
}
