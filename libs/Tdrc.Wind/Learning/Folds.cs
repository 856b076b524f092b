namespace Tdrc.Wind;

/// <summary>
/// Deals a history into folds by blocks of days. Each fold has every season, and a block outlasts the weather, so a
/// member's errors on the fold that it never saw are those that it will make on new wind.
/// </summary>
/// <param name="BlockEnds">In order; the last is the end of the history.</param>
internal sealed record Folds(DateTimeOffset[] BlockEnds)
{
    public const int Count = 4;

    private static readonly TimeSpan BlockLength = TimeSpan.FromDays(14);

    /// <summary>Blocks hold equal numbers of origins, so a long gap in the history leaves no fold empty.</summary>
    public static Folds Over(WindRecord record, int[] origins)
    {
        var blocks = Count * Math.Max(1, (int)(record.OriginSpacing * origins.Length / BlockLength / Count));
        var ends = Enumerable.Range(1, blocks - 1).Select(block => record.TimeOf(origins[block * origins.Length / blocks]));
        return new Folds([.. ends, record.End]);
    }

    /// <summary>The fold of an origin; none for one that lies after the history.</summary>
    public int? Of(DateTimeOffset time)
    {
        var block = Array.FindIndex(BlockEnds, end => time < end);
        return block < 0 ? null : block % Count;
    }
}
