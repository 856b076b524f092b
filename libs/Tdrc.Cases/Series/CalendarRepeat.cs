namespace Tdrc.Cases;

/// <summary>
/// Lets a case run at any date. A time outside its records takes the same day and hour of the nearest year that they hold. If they hold
/// none, they repeat end to end, in whole weeks or days as far as they are long enough.
/// </summary>
public sealed class CalendarRepeat
{
    private const double MostValues = 40e6;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);
    private static readonly TimeSpan Year = TimeSpan.FromDays(366);
    private static readonly TimeSpan ShortestFuture = TimeSpan.FromDays(60);

    private readonly DateTimeOffset _start;
    private readonly DateTimeOffset _end;

    private CalendarRepeat(DateTimeOffset start, DateTimeOffset end) => (_start, _end) = (start, end);

    /// <summary>The case with records for the two years from <paramref name="now"/>, or for less if they are very wide.</summary>
    public static GridCase Around(GridCase grid, DateTimeOffset now)
    {
        TimeSeries[] needed = grid.Farms.Count == 0 ? [grid.Load] : [grid.Load, grid.Wind];
        var repeat = new CalendarRepeat(needed.Max(series => series.Start), needed.Min(series => series.End));
        var valuesPerDay = new[] { grid.Load, grid.BusLoad, grid.Wind, grid.ProviderForecast }
            .Sum(series => series is null ? 0 : series.Names.Count * (Day / series.Step));
        var future = TimeSpan.FromDays(Math.Clamp(MostValues / valuesPerDay, ShortestFuture.TotalDays, 2 * Year.TotalDays));
        if (grid.Repeat is not null || repeat._end <= repeat._start || (repeat._start <= now && now + future <= repeat._end))
        {
            return grid;
        }

        // The forecast learns from the past, and would learn nothing true from more of it than was recorded.
        var past = TimeSpan.FromDays(Math.Clamp((repeat._end - repeat._start).TotalDays, 2, Math.Min(Year.TotalDays, future.TotalDays)));
        var from = repeat.RepeatsAt(now) ? now - past : repeat._start;
        var to = now + future;
        return grid with
        {
            Load = repeat.Fill(grid.Load, from, to),
            BusLoad = grid.BusLoad is { } busLoad ? repeat.Fill(busLoad, from, to) : null,
            Wind = grid.Farms.Count == 0 ? grid.Wind : repeat.Fill(grid.Wind, from, to),
            ProviderForecast = grid.ProviderForecast is { } provider ? repeat.Fill(provider, from, to) : null,
            Repeat = repeat,
        };
    }

    /// <summary>Whether the values at this time were recorded at another.</summary>
    public bool RepeatsAt(DateTimeOffset time) => time < _start || time >= _end;

    /// <summary>The time whose records stand for this one.</summary>
    public DateTimeOffset SourceOf(DateTimeOffset time)
    {
        if (!RepeatsAt(time))
        {
            return time;
        }

        var isLater = time >= _end;
        for (var year = isLater ? _end.Year : _start.Year; year >= _start.Year && year <= _end.Year; year += isLater ? -1 : 1)
        {
            var sameDate = time.AddYears(year - time.Year);
            if (!RepeatsAt(sameDate))
            {
                return sameDate;
            }
        }

        var length = _end - _start;
        var unit = length >= Week ? Week : length >= Day ? Day : length;
        var periodTicks = length.Ticks / unit.Ticks * unit.Ticks;
        return _start.AddTicks((((time - _start).Ticks % periodTicks) + periodTicks) % periodTicks);
    }

    private TimeSeries Fill(TimeSeries series, DateTimeOffset from, DateTimeOffset to)
    {
        var start = series.TimeOf(series.RowAt(from));
        int[] sources =
        [
            .. Enumerable.Range(0, (int)Math.Ceiling((to - start) / series.Step))
                .Select(row => series.RowAt(SourceOf(start.AddTicks(series.Step.Ticks * row)))),
        ];
        double[] Column(int column) =>
            Array.ConvertAll(sources, row => row >= 0 && row < series.RowCount ? series.Column(column)[row] : double.NaN);

        return new TimeSeries(start, series.Step, series.Names, [.. series.Names.Select((_, column) => Column(column))]);
    }
}
