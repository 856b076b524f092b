namespace Tdrc.Wind;

/// <summary>A growing series that gives the mean of any run of rows in constant time.</summary>
internal sealed class Track(double whenEmpty = 0)
{
    private readonly List<double> _sums = [0];

    public int Count => _sums.Count - 1;

    public void Add(double value) => _sums.Add(_sums[^1] + value);

    /// <summary>The mean of the rows before <paramref name="end"/>, or of as many as there are.</summary>
    public double Before(int end, int rows = 1) => Mean(end - rows, end);

    /// <summary>Rows before the first count as the first; none may lie after the last.</summary>
    public double Mean(int from, int to)
    {
        from = Math.Max(from, 0);
        to = Math.Max(to, 1);
        return Count == 0 ? whenEmpty : (_sums[to] - _sums[from]) / (to - from);
    }
}
