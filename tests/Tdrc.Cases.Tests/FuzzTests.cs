using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Tdrc.Scuc;

namespace Tdrc.Cases.Tests;

/// <summary>A damaged file is read, or refused as bad input. Nothing else may happen.</summary>
public sealed partial class FuzzTests : IDisposable
{
    private const int Rounds = 1000;

    private static readonly string[] Junk =
    [
        "", "0", "-1", "1", "2", "3", "24", "1e11", "1e308", "1e-300", "2147483647", "NaN", "null", "true", "[]", "{}", "[[1]]", "\"x\"",
        "'", "\"", ",",
        ";", "\n", "/", " - ", ":", "(", "]", "Q", "\\ud800", "\0", "é", "24:00", "2200-12-31", "1900-01-01", "kWh", "(CEST)", "UTC+99",
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Raw_files() => Run("net.raw", [RawSample.Full33, RawSample.Full33.Replace(", 33,", ", 35,")], ReadNetwork);

    [Fact]
    public void Pandapower_files() => Run("net.json", [PandapowerSample.Full], ReadNetwork);

    [Fact]
    public void Unit_conversions() => Run(
        "net.m",
        [TinyCase.Network
            + "define_constants; v = mpc.bus(1, BASE_KV)^2 / sqrt(4);\nmpc.branch(:, [BR_R, 4]) = mpc.branch(:, 3:4) / (v / mpc.baseMVA);"],
        ReadNetwork);

    [Fact]
    public void Instances_of_UnitCommitment_jl() => Run("day.json", [ScucSample.Full], path =>
    {
        var instance = ScucFile.Read(path);
        Assert.NotNull(ScucSolver.Solve(instance, new ScucOptions { TimeLimit = TimeSpan.Zero }, TestContext.Current.CancellationToken));
    });

    [Fact]
    public void Downloaded_series() => Run(
        "download.csv",
        [Downloads.EntsoEOld, Downloads.EntsoENew, Downloads.Eia930, Downloads.Pjm, Downloads.Ninja, Downloads.WindToolkit,
            Downloads.RtsGmlc, Downloads.OpenPowerSystemData],
        path =>
        {
            var length = new FileInfo(path).Length;
            SeriesImport.Read(path, new SeriesImportOptions
            {
                Columns = [$"{3 + (length % 5)}"],
                TimeMarks = length % 2 == 0 ? TimeMarks.End : null,
                FillGaps = TimeSpan.FromHours(1),
                Conventions = new FileConventions { TimeZone = TimeZoneInfo.FindSystemTimeZoneById("America/Havana") },
            });
        });

    [Fact]
    public void Workbooks()
    {
        var day = new DateTime(2024, 3, 7);
        using var book = new ZipArchive(new MemoryStream(Downloads.Workbook(("A", [["Stamp", "MW"], [day, 1.5], [day.AddHours(1), 2]]))));
        var parts = book.Entries.Select(entry => (entry.FullName, Text: new StreamReader(entry.Open()).ReadToEnd())).ToList();
        Run(
            "book.xlsx",
            random => Downloads.Zip(
                parts.Select(part => (part.FullName, random.Next(3) == 0 ? Damaged(part.Text, random) : part.Text))) is var bytes
                && random.Next(4) == 0 ? Flipped(bytes, random) : bytes,
            path => SeriesImport.Read(path, new()));
    }

    [Fact]
    public void Packed_files()
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(Encoding.UTF8.GetBytes(ScucSample.Full));
        }

        Run("day.json.gz", random => random.Next(9) == 0 ? packed.ToArray() : Flipped(packed.ToArray(), random), path =>
            ScucFile.Read(path));
    }

    /// <summary>What is read must be fit to write and read again.</summary>
    private static void ReadNetwork(string path)
    {
        var network = NetworkFile.ReadWithCosts(path);
        MatpowerFile.Write(network, $"{path}.again");
        Assert.Null(Record.Exception(() => MatpowerFile.Read($"{path}.again")));
    }

    private static string Damaged(string text, Random random)
    {
        for (var count = random.Next(1, 3); count > 0; count--)
        {
            var words = Word().Matches(text);
            var word = words[random.Next(words.Count)];
            var (at, length) = random.Next(3) > 0 ? (word.Index, word.Length) : (random.Next(text.Length), random.Next(12));
            text = text[..at] + Junk[random.Next(Junk.Length)] + text[Math.Min(text.Length, at + length)..];
        }

        return text;
    }

    private static byte[] Flipped(byte[] bytes, Random random)
    {
        bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        return random.Next(4) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    [GeneratedRegex(@"\[[^\[\]]*\]|[\w.]+")]
    private static partial Regex Word();

    private void Run(string name, string[] samples, Action<string> read) =>
        Run(name, random => Encoding.UTF8.GetBytes(Damaged(samples[random.Next(samples.Length)], random)), read);

    private void Run(string name, Func<Random, byte[]> damage, Action<string> read)
    {
        var (path, refused) = (_folder.Combine(name), 0);
        for (var seed = 0; seed < Rounds; seed++)
        {
            File.WriteAllBytes(path, damage(new Random(seed)));
            var fault = Record.Exception(() => read(path));
            if (fault is not (null or InputException))
            {
                Assert.Fail($"Seed {seed}: {fault}");
            }

            refused += fault is null ? 0 : 1;
        }

        // The damage must reach past the first check, and must not always be harmless.
        Assert.InRange(refused, Rounds / 50, Rounds - (Rounds / 50));
    }
}
