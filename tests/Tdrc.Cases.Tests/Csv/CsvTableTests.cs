using System.Text;
using CsCheck;

namespace Tdrc.Cases.Tests;

public sealed class CsvTableTests : IDisposable
{
    private static readonly Gen<string> AwkwardText = Gen.String[Gen.Char["ab'=+-@,;\"\n #é"], 0, 8];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("id,p_max_mw\nSüd,1234.5\nB,2.125\n")]
    [InlineData("id,p_max_mw\r\nSüd,1234.5\r\nB,2.125")]
    [InlineData("id,p_max_mw\rSüd,1234.5\rB,2.125\r\u001A")]
    [InlineData("id;p_max_mw\nSüd;1234,5\nB;2,125\n")]
    [InlineData("sep=;\nid;p_max_mw\nSüd;1.234,5\nB;2,125\n")]
    [InlineData("id\tp_max_mw\nSüd\t1\u00A0234,5\nB\t2,125\n")]
    [InlineData("id,p_max_mw\nSüd,\"1,234.5\"\nB,2.125\n")]
    [InlineData("id,p_max_mw\nSüd,\"1234,5\"\nB,\"2,125\"\n")]
    [InlineData("id|p_max_mw\nSu\u0308d|1.2345E+03\nB|+2.125\n")]
    [InlineData("Fleet; \"spring, 2024\n\n,,\nP Max (MW), Remark , ID\n"
        + "1234.5,\"two\nlines, \"\"quoted\"\"\", Süd \n,,\n\n# old\n2.125,,\"B\",,\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        var table = Read(Encoding.UTF8.GetBytes(text));

        Assert.Equal([("Süd", 1234.5), ("B", 2.125)], table.Rows.Select(row => (row.Text("id"), row.Number("p_max_mw"))));
        Assert.Empty(table.Report.Problems);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void The_encoding_is_found(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        var table = Read([.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("id,p_max_mw\nSüd,5\n")]);

        Assert.Equal("Süd", table.Rows[0].Text("id"));
        Assert.Equal(name == "iso-8859-1", table.Report.Notes.Any(note => note.Cause.Contains("Windows-1252")));
    }

    [Fact]
    public void Another_code_page_is_refused_until_it_is_named()
    {
        byte[] bytes = [.. "id,p_max_mw\n"u8, 0xCC, 0xE8, 0xF0, .. ",5\n"u8];
        var guessed = Read(bytes);
        _ = guessed.Rows[0].Text("id");
        Assert.Contains("unknown code page", Assert.Single(guessed.Report.Problems).Cause);

        var files = StudyKeys.Apply(new StudySettings(), "encoding=windows-1251").Files;
        Assert.Equal("Мир", Read(bytes, files).Rows[0].Text("id"));
    }

    [Theory]
    [InlineData("id;p_max_mw\nA;1,234\nB;7", "line 2, column p_max_mw", "ambiguous")]
    [InlineData("id;p_max_mw\nA;1.234\nB;7", "line 2, column p_max_mw", "ambiguous")]
    [InlineData("id;p_max_mw\nA;1.5\nB;2,5\nC;1,234", "line 4, column p_max_mw", "ambiguous")]
    [InlineData("id,p_max_mw\nA,12,5", "line 2", "has 3 cells but the header has 2")]
    [InlineData("id,p_max_mw\n\"A\nA\",1\n\nB,ten", "line 5, column p_max_mw", "'ten' is not a number")]
    [InlineData("id,p_max_mw\nA,1e999", "line 2, column p_max_mw", "is not a number")]
    [InlineData("id,p_max_mw\nA,NaN", "line 2, column p_max_mw", "is not a number")]
    [InlineData("id,p_max_mw\nA,1.2.3", "line 2, column p_max_mw", "is not a number")]
    [InlineData("id,p_max_mw\nA,1e300", "line 2, column p_max_mw", "too large")]
    [InlineData("id,p_max_mw\nA,", "line 2, column p_max_mw", "needs a value")]
    [InlineData("id,p_max_mw\nA,1\n\"B,2\nC,3", "line 3", "quote")]
    [InlineData("id,pmax_mw\nA,1", "line 1", "did you mean 'p_max_mw' for 'pmax_mw'?")]
    [InlineData("id,p_max_mw,P_MAX_MW\nA,1,2", "line 1, column p_max_mw", "named twice")]
    [InlineData("id,p_max_mw,startup_costs\nA,1,2", "line 1", "did you mean 'startup_cost'?")]
    [InlineData("A,1\nB,2", "line 1", "no header")]
    [InlineData("PK\u0003\u0004", "", "workbook")]
    [InlineData(" \n", "", "empty")]
    public void A_fault_is_named_with_its_place(string text, string place, string cause)
    {
        var fault = Assert.Throws<InputException>(() =>
        {
            var table = Read(Encoding.UTF8.GetBytes(text));
            _ = table.Rows.Sum(row => row.Number("p_max_mw"));
            table.Report.ThrowIfAny();
        });

        var problem = Assert.Single(fault.Problems);
        Assert.Equal(place, problem.Place);
        Assert.Contains(cause, problem.Cause);
    }

    [Theory]
    [InlineData("id;p_max_mw\nA;1.234\nB;0,5", 1234)]
    [InlineData("id;p_max_mw\nA;1.234\nB;0.5", 1.234)]
    [InlineData("id\tp_max_mw\nA\t1,234\nB\t0.5", 1234)]
    [InlineData("id,p_max_mw\nA,1.234", 1.234)]
    public void Other_cells_settle_a_separator(string text, double expected) =>
        Assert.Equal(expected, Read(Encoding.UTF8.GetBytes(text)).Rows[0].Number("p_max_mw"));

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        var path = _folder.Combine("large.csv");
        using (var file = File.Create(path))
        {
            file.SetLength(InputLimits.TableBytes + 1);
        }

        Assert.Contains("limit of 256 MiB", Assert.Throws<InputException>(() => CsvTable.Read(path, ["id"])).Message);
    }

    [Fact]
    public void A_no_break_space_is_a_space() => Assert.Equal("G 1", Read([.. "id,p_max_mw\nG\u00A01,5"u8]).Rows[0].Text("id"));

    [Fact]
    public void Text_is_never_written_as_a_formula() =>
        Assert.Equal("'=1+1,'@x,'-a,-1.5,\"a;b\",,\n", CsvOutput.Line("=1+1", "@x", "-a", -1.5, "a;b", double.NaN, (string?)null));

    [Fact]
    public void What_is_written_reads_back() => Gen.Select(AwkwardText, Gen.Double[-1e9, 1e9]).Array[1, 20].Sample(
        rows =>
        {
            rows = [.. rows.Select(row => ($"{row.Item1.TrimStart()}x", row.Item2))];
            var table =
                Read(Encoding.UTF8.GetBytes("id,p_max_mw\n" + string.Concat(rows.Select(row => CsvOutput.Line(row.Item1, row.Item2)))));
            Assert.Equal(rows, table.Rows.Select(row => (row.Text("id"), row.Number("p_max_mw"))));
        },
        threads: 1);

    private CsvTable Read(byte[] bytes, FileConventions? files = null)
    {
        File.WriteAllBytes(_folder.Combine("table.csv"), bytes);
        return CsvTable.Read(_folder.Combine("table.csv"), ["id", "p_max_mw"], ["startup_cost"], conventions: files);
    }
}
