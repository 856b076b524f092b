using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>Part <paramref name="Index"/> of <paramref name="Count"/>, from 1.</summary>
internal sealed record Shard(int Index, int Count)
{
    /// <summary>Keeps the files of shards that share a folder apart.</summary>
    public string Suffix => Count == 1 ? "" : $"-{Index}-of-{Count}";

    public static Option<string> Option() => new("--shard")
    {
        Description = "Run only part i of n, counted from 1; or `slurm` for this task's part of a job array.",
        HelpName = "i/n",
    };

    /// <param name="text">Null for the whole.</param>
    public static Shard Parse(string? text) => text switch
    {
        null => new Shard(1, 1),
        "slurm" => OfSlurmTask(),
        _ => text.Split('/').Select(Whole).ToArray() is [>= 1 and int index, int count] && index <= count
            ? new Shard(index, count)
            : throw new InputException("--shard", "", $"{Spelling.Quote(text)} is not i/n with i from 1 to n"),
    };

    /// <summary>Every n-th item, so that parts take about as long where the items grow harder.</summary>
    public IEnumerable<T> InTurn<T>(IEnumerable<T> items) => items.Where((_, place) => place % Count == Index - 1);

    /// <summary>One run of neighbours, for items that share work with them.</summary>
    public IEnumerable<T> InBlocks<T>(IReadOnlyList<T> items) => items.Where((_, place) => (long)place * Count / items.Count == Index - 1);

    private static Shard OfSlurmTask()
    {
        static int? Task(string name) => Whole(Environment.GetEnvironmentVariable($"SLURM_ARRAY_TASK_{name}"));
        return (Task("ID"), Task("MIN"), Task("MAX"), Task("COUNT")) is (int id, int first, int last, int count)
            && last - first + 1 == count
            ? new Shard(id - first + 1, count)
            : throw new InputException("--shard", "", "`slurm` is for a task of an array with no gaps, as from `sbatch --array=1-8`");
    }

    private static int? Whole(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;
}
