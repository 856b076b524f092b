namespace Tdrc.Dispatch;

internal static class Arrays
{
    public static T[] Of<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    public static T[][] Of<T>(int rows, int columns, Func<int, int, T> make) => Of(rows, row => Of(columns, column => make(row, column)));

    /// <summary>A column's value, where the column may be absent.</summary>
    public static double At(this double[] values, int column) => column < 0 ? 0 : values[column];
}
