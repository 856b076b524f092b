using System.Runtime.ExceptionServices;

namespace Tdrc.Dispatch;

internal static class Arrays
{
    public static T[] Of<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    public static T[][] Of<T>(int rows, int columns, Func<int, int, T> make) => Of(rows, row => Of(columns, column => make(row, column)));

    /// <summary>A fault comes out as itself, not wrapped.</summary>
    public static T[] InParallel<T>(int count, int threads, Func<int, T> make)
    {
        var items = new T[count];
        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads }, index => items[index] = make(index));
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return items;
    }

    /// <summary>A column's value, where the column may be absent.</summary>
    public static double At(this double[] values, int column) => column < 0 ? 0 : values[column];
}
