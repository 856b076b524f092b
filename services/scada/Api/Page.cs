using System.Globalization;

namespace Tdrc.Scada.Api;

/// <param name="Next">Pass it as <c>after</c> to get the next page; null on the last.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);

internal static class Paging
{
    public const int DefaultLimit = 1000;
    public const int MaxLimit = 10_000;

    public static int Limit(int? asked) => asked is null or (>= 1 and <= MaxLimit)
        ? asked ?? DefaultLimit
        : throw new RefusedException(Refusal.Invalid, $"The limit is 1 to {MaxLimit}.");

    public static Page<TView> Of<TRow, TView>(List<TRow> rows, int? limit, Func<TRow, TView> view, Func<TRow, long> cursor) =>
        new(rows.ConvertAll(row => view(row)), rows.Count < Limit(limit) ? null : cursor(rows[^1]).ToString(CultureInfo.InvariantCulture));

    /// <summary>A list that is short enough to come whole.</summary>
    public static Page<T> Whole<T>(IEnumerable<T> items) => new([.. items], null);
}
