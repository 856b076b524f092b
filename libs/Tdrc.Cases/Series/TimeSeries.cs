namespace Tdrc.Cases;

/// <summary>Columns of MW at a regular step. A row is the mean over the step that starts at its time; NaN is a gap.</summary>
public sealed class TimeSeries
{
    private readonly ReadOnlyMemory<double>[] _columns;

    public TimeSeries(DateTimeOffset start, TimeSpan step, IReadOnlyList<string> names, IReadOnlyList<double[]> columns)
        : this(start, step, names, [.. columns.Select(column => new ReadOnlyMemory<double>(column))])
    {
    }

    private TimeSeries(DateTimeOffset start, TimeSpan step, IReadOnlyList<string> names, ReadOnlyMemory<double>[] columns)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(step, TimeSpan.Zero);
        if (names.Count != columns.Length || columns.Any(column => column.Length != columns[0].Length))
        {
            throw new ArgumentException("A series needs one name for each column, and columns of one length.", nameof(columns));
        }

        Start = start.ToUniversalTime();
        Step = step;
        Names = names;
        _columns = columns;
    }

    public DateTimeOffset Start { get; }

    public TimeSpan Step { get; }

    public IReadOnlyList<string> Names { get; }

    public int RowCount => _columns.Length == 0 ? 0 : _columns[0].Length;

    /// <summary>The end of the last row.</summary>
    public DateTimeOffset End => TimeOf(RowCount);

    public ReadOnlySpan<double> Column(int column) => _columns[column].Span;

    public DateTimeOffset TimeOf(int row) => Start.AddTicks(Step.Ticks * row);

    /// <summary>The row that holds <paramref name="time"/>, which may lie outside the series.</summary>
    public int RowAt(DateTimeOffset time)
    {
        var (rows, rest) = Math.DivRem((time - Start).Ticks, Step.Ticks);
        return int.CreateSaturating(rest < 0 ? rows - 1 : rows);
    }

    /// <summary>The rows that were complete at <paramref name="time"/>: all that could be known then.</summary>
    public TimeSeries CompletedBy(DateTimeOffset time)
    {
        var rows = Math.Clamp(RowAt(time), 0, RowCount);
        return new TimeSeries(Start, Step, Names, [.. _columns.Select(column => column[..rows])]);
    }

    /// <summary>The time-weighted mean over a span; NaN if it touches a gap or leaves the series.</summary>
    public double MeanMw(int column, DateTimeOffset from, TimeSpan length)
    {
        var to = from + length;
        if (from < Start || to > End)
        {
            return double.NaN;
        }

        var values = Column(column);
        var sum = 0.0;
        for (var row = RowAt(from); TimeOf(row) < to; row++)
        {
            var overlapTicks = Math.Min(to.UtcTicks, TimeOf(row + 1).UtcTicks) - Math.Max(from.UtcTicks, TimeOf(row).UtcTicks);
            sum += values[row] * ((double)overlapTicks / length.Ticks);
        }

        return sum;
    }

    /// <summary>The value at an instant, on straight lines between the rows' midpoints; level beyond both ends, NaN by a gap.</summary>
    public double InterpolateMw(int column, DateTimeOffset time)
    {
        var values = Column(column);
        var position = Math.Clamp(((time - Start) / Step) - 0.5, 0, RowCount - 1);
        var row = (int)position;
        return row == position ? values[row] : double.Lerp(values[row], values[row + 1], position - row);
    }
}
