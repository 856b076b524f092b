using System.IO.Compression;
using System.Text.Json;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Writes files of any size in other tools' formats. The networks are trees with a load at every bus.</summary>
internal static class ForeignFiles
{
    private static readonly DateTime Start = new(2020, 1, 1);

    public static void Raw(string path, int buses) => File.WriteAllLines(path,
    [
        "0, 100, 33", "", "",
        .. Ids(buses).Select(id => Invariant($"{id},'Bus {id}',138,1,1,1,1,1.0,0.0")), "0",
        .. Ids(buses).Select(id => Invariant($"{id},'1',1,1,1,{id % 50},1.5")), "0", "0", "0",
        .. Ids(buses).Skip(1).Select(id => Invariant($"{id / 2},{id},'1',0.01,0.1,0.02,100")), "0", "Q",
    ]);

    public static void Matpower(string path, int buses) => File.WriteAllLines(path,
    [
        "mpc.baseMVA = 50/3;", "mpc.bus = [",
        .. Ids(buses).Select(id => Invariant($"{id} 1 {id % 50} 1.5 0 0 1 1 0 12/sqrt(3) 1 1.1 0.9")), "];", "mpc.branch = [",
        .. Ids(buses).Skip(1).Select(id => Invariant($"{id / 2} {id} 0.01 0.1 0 0 0 0 0 0 1")), "];",
        "mpc.bus(:, [3 4]) = mpc.bus(:, [3 4]) / 1e3;",
    ]);

    public static void Pandapower(string path, int buses)
    {
        static string Frame(string columns, IEnumerable<int> index, Func<int, double[]> row) => JsonSerializer.Serialize(new
        {
            _class = "DataFrame",
            _object = JsonSerializer.Serialize(new { columns = columns.Split(' '), index, data = index.Select(row) }),
        });

        var lines = Frame("from_bus to_bus length_km r_ohm_per_km x_ohm_per_km", Ids(buses).Skip(1), id => [id / 2, id, 5, 0.1, 0.4]);
        var loads = Frame("bus p_mw q_mvar", Ids(buses), id => [id, id % 50, 1.5]);
        File.WriteAllText(path, $$"""{"bus": {{Frame("vn_kv", Ids(buses), _ => [110])}}, "load": {{loads}}, "line": {{lines}} }""");
    }

    public static void Scuc(string path, int buses)
    {
        var loads = Ids(buses).Select(id => Invariant($"'b{id}': {{'Load (MW)': [{string.Join(',', Enumerable.Repeat(id % 50, 24))}]}}"));
        var lines = Ids(buses).Skip(1)
            .Select(id => Invariant($"'l{id}': {{'Source bus': 'b{id / 2}', 'Target bus': 'b{id}', 'Susceptance (S)': 9}}"));
        var text = $"{{'Parameters': {{'Time (h)': 24}}, 'Buses': {{{string.Join(',', loads)}}}, 'Transmission lines': "
            + $"{{{string.Join(',', lines)}}}}}";
        File.WriteAllText(path, text.Replace('\'', '"'));
    }

    public static void EntsoE(string path, int rows) => File.WriteAllLines(path, Ids(rows)
        .Select(id => Invariant(
        $"{Start.AddMinutes(15 * id):dd.MM.yyyy HH:mm} - {Start.AddMinutes(15 * (id + 1)):dd.MM.yyyy HH:mm},{id % 5000}"))
        .Prepend("Time (UTC),Actual Total Load [MW]"));

    public static void Workbook(string path, int rows)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string text)
        {
            using var part = new StreamWriter(archive.CreateEntry(name).Open());
            part.Write(text);
        }

        var cells = Ids(rows).Select(id =>
            Invariant($"<row><c t='str'><v>{Start.AddMinutes(15 * id):yyyy-MM-dd HH:mm}</v></c><c><v>{id % 5000}</v></c></row>"));
        Add("xl/workbook.xml",
            $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='A' sheetId='1' r:id='a'/></sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + $"<Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/a.xml'/></Relationships>");
        Add("xl/worksheets/a.xml", $"<worksheet {Main}><sheetData>{string.Concat(cells)}</sheetData></worksheet>");
    }

    private static IEnumerable<int> Ids(int count) => Enumerable.Range(1, count);
}
