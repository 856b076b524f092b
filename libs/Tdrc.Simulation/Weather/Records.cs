using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>The true load and wind, as functions of time alone: every run with one seed meets the same weather.</summary>
internal sealed class Records
{
    private const int ErrorKnotSeconds = 300;
    private const int LoadErrorChannel = -1;

    private readonly GridCase _grid;
    private readonly SimulatorOptions _options;
    private readonly TimeSeries _load;
    private readonly TimeSeries _wind;
    private (long Knot, double Before, double After) _error = (long.MinValue, 0, 0);

    public Records(GridCase grid, SimulatorOptions options)
    {
        (_grid, _options, _load, _wind) = (grid, options, WithoutGaps(grid.Load), WithoutGaps(grid.Wind));
        TimeSeries[] needed = grid.Farms.Count > 0 ? [_load, _wind] : [_load];
        Start = needed.Max(series => series.Start);
        End = needed.Min(series => series.End);
    }

    public DateTimeOffset Start { get; }

    public DateTimeOffset End { get; }

    public double WindMw(int farm, DateTimeOffset time) => Math.Clamp(_wind.InterpolateMw(farm, time), 0, _grid.Farms[farm].CapacityMw);

    public double LoadMw(DateTimeOffset time)
    {
        var (knot, seconds) = Math.DivRem(time.UtcTicks / TimeSpan.TicksPerSecond, ErrorKnotSeconds);
        if (knot != _error.Knot)
        {
            _error = (knot, ErrorAt(knot), ErrorAt(knot + 1));
        }

        var error = _options.LoadError * double.Lerp(_error.Before, _error.After, (double)seconds / ErrorKnotSeconds);
        return _load.InterpolateMw(0, time) * Math.Max(0, 1 + error);
    }

    // A first-order autoregression of unit variance, written out as the fading sum of its shocks.
    private double ErrorAt(long knot)
    {
        var memory = Math.Exp(-ErrorKnotSeconds / (_options.LoadErrorHours * 3600));
        var sum = 0.0;
        for (var weight = 1.0; weight > 1e-3; weight *= memory)
        {
            sum += weight * new Noise(_options.Seed, knot--).Normal(LoadErrorChannel);
        }

        return sum * Math.Sqrt(1 - (memory * memory));
    }

    private static TimeSeries WithoutGaps(TimeSeries series) =>
        new(series.Start, series.Step, series.Names, [.. series.Names.Select((_, column) => Bridged(series.Column(column).ToArray()))]);

    // A straight line across each gap, level at either end of the record, and 0 where nothing was ever recorded.
    private static double[] Bridged(double[] values)
    {
        var known = -1;
        for (var row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                for (var gap = known + 1; gap < row; gap++)
                {
                    values[gap] = known < 0 ? values[row] : double.Lerp(values[known], values[row], (double)(gap - known) / (row - known));
                }

                known = row;
            }
        }

        values.AsSpan(known + 1).Fill(known < 0 ? 0 : values[known]);
        return values;
    }
}
