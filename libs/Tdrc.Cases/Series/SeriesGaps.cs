namespace Tdrc.Cases;

/// <summary>A span for which a series has no value.</summary>
public sealed record SeriesGap(DateTimeOffset From, DateTimeOffset To)
{
    public bool Touches(DateTimeOffset from, DateTimeOffset to) => From < to && from < To;

    public override string ToString() => $"{TimeText.Format(From)} to {TimeText.Format(To)}";
}

/// <summary>Finds and fills the gaps of a series, which hold NaN.</summary>
internal static class SeriesGaps
{
    /// <summary>In order, the spans in which any of these columns has no value.</summary>
    public static List<SeriesGap> Of(TimeSeries series, params IReadOnlyList<int> columns)
    {
        var missing = new double[series.RowCount];
        foreach (var column in columns)
        {
            var values = series.Column(column);
            for (var row = 0; row < values.Length; row++)
            {
                missing[row] += values[row];
            }
        }

        return Runs(missing).ConvertAll(run => new SeriesGap(series.TimeOf(run.First), series.TimeOf(run.End)));
    }

    public static List<SeriesGap> OfAll(TimeSeries? series) =>
        series is null ? [] : Of(series, [.. Enumerable.Range(0, series.Names.Count)]);

    /// <summary>A straight line across every gap, level at either end of the record.</summary>
    public static TimeSeries Bridged(TimeSeries series) => Mapped(series, values =>
    {
        _ = Fill(values, int.MaxValue);
        foreach (var (first, end) in Runs(values).Where(run => run.End - run.First < values.Length))
        {
            values.AsSpan(first..end).Fill(values[first == 0 ? end : first - 1]);
        }
    });

    /// <summary>The series with nothing in these spans.</summary>
    public static TimeSeries Opened(TimeSeries series, IReadOnlyList<SeriesGap> gaps) => Mapped(series, values =>
    {
        foreach (var gap in gaps)
        {
            values.AsSpan(Math.Clamp(series.RowAt(gap.From), 0, values.Length)..Math.Clamp(series.RowAt(gap.To), 0, values.Length))
                .Fill(double.NaN);
        }
    });

    /// <summary>Draws a straight line across each gap of at most so many rows that has a value on both sides.</summary>
    /// <returns>How many values were filled in.</returns>
    public static int Fill(double[] values, int maxRows)
    {
        var runs = Runs(values).FindAll(run => run.First > 0 && run.End < values.Length && run.End - run.First <= maxRows);
        foreach (var (first, end) in runs)
        {
            for (var row = first; row < end; row++)
            {
                values[row] = Math.Round(double.Lerp(values[first - 1], values[end], (row - first + 1.0) / (end - first + 1)), 9);
            }
        }

        return runs.Sum(run => run.End - run.First);
    }

    private static TimeSeries Mapped(TimeSeries series, Action<double[]> change)
    {
        double[][] columns = [.. series.Names.Select((_, column) => series.Column(column).ToArray())];
        Array.ForEach(columns, change);
        return new TimeSeries(series.Start, series.Step, series.Names, columns);
    }

    private static List<(int First, int End)> Runs(double[] values)
    {
        List<(int First, int End)> runs = [];
        for (var row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                continue;
            }

            if (runs.Count > 0 && runs[^1].End == row)
            {
                runs[^1] = (runs[^1].First, row + 1);
            }
            else
            {
                runs.Add((row, row + 1));
            }
        }

        return runs;
    }
}
