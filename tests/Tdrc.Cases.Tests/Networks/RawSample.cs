namespace Tdrc.Cases.Tests;

/// <summary>RAW files of three buses, 1 at 230 kV, 2 at 115 kV and 3 at 13.8 kV, to which tests add records.</summary>
internal static class RawSample
{
    private const string Buses = "1,'A, /1',230,3,1,1,1,1.02,0\n2 'B' 115 1 1 1 1 0.98 -2\n3,'C',13.8,2";

    /// <summary>One of everything that is read.</summary>
    public static string Full33 => Text(
        33,
        (RawSection.Load, "2,'1',1,1,1,50,10,4,1,2,-1"),
        (RawSection.FixedShunt, "2,'1',1,0,5"),
        (RawSection.Generator, "1,'1',50,0,99,-99,1.02,0,100,0,1,0,0,1,1,100,200,10"),
        (RawSection.Branch, "1,-2,'1',0.01,0.1,0.02,100,110,120,0,0,0,0,1"),
        (RawSection.Transformer,
            "1,2,3,'1',2,3,2,9000,0.01,2,'T',1\n3e4,0.1,50,2e4,0.08,20,2e4,0.12,20,1,0\n"
            + "235,230,0,50,0,0,0,0,0,0,0,0,0,1\n115,0,0\n13.8,0,30"),
        (RawSection.TwoTerminalDc, "'DC',1,5,20,100\n1,1,20,5,0,1,230,0.4,1\n2,1,20,5,0,1,115,0.8,1"),
        (RawSection.VscDc, "'V',1,1\n1,1,1,100,1.02\n2,2,2,10,1"),
        (RawSection.ImpedanceCorrection, "1,0.9,1.1,1.1,0.9"),
        (RawSection.Facts, "'S',3,0,1,0,0,1.0,20"),
        (RawSection.SwitchedShunt, "2,1,0,1,1.05,0.95,0,100,'',7,1,7"));

    public static string Text(int version, params (RawSection Section, string Records)[] records)
    {
        var sections = Enum.GetValues<RawSection>().Where(section => version >= 34 || section != RawSection.SwitchingDevice)
            .Select(section =>
            string.Concat(records.Prepend((Section: RawSection.Bus, Records: Buses)).Where(one => one.Section == section)
                .Select(one => $"{one.Records}\n"))
            + $"0 / END OF {section}\n");
        var (comment, systemWide) = version >= 34
            ? ("@!IC,SBASE,REV\n", "GENERAL, THRSHZ=0.0001\nRATING, 1, \"A\", \"B\"\n0 / END\n@! I,'NAME'\n") : ("", "");
        return $"{comment}0, 100.0, {version}, 0, 0, 60 / a comment\nIt's a title\n\n{systemWide}{string.Concat(sections)}Q\n";
    }
}
