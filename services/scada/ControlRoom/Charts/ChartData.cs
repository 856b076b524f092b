using Tdrc.Charts;

namespace Tdrc.Scada.ControlRoom.Charts;

// What a page hands to a chart. These are public only because a component's parameters must be.

public enum Stroke
{
    /// <summary>A line, within a faint envelope where its points have a range.</summary>
    Line,
    Dashed,
    Band,

    /// <summary>A layer of a stack: solid from low to high.</summary>
    Layer,
}

/// <summary>A point whose Y is NaN breaks the line.</summary>
public readonly record struct ChartPoint(double X, double Y, double Low, double High)
{
    public ChartPoint(double x, double y)
        : this(x, y, y, y)
    {
    }
}

/// <param name="Tone">One of the <see cref="Colours"/>.</param>
public sealed record ChartSeries(string Name, Stroke Stroke, int Tone, IReadOnlyList<ChartPoint> Points)
{
    internal Series ToSeries() => new(
        Name,
        Stroke switch { Stroke.Line => Shape.Line, Stroke.Dashed => Shape.Dashed, Stroke.Band => Shape.Band, _ => Shape.Area },
        Tone,
        [.. Points.Select(point => new Datum(point.X, point.Y, point.Low, point.High))]);

    /// <summary>Level values over regular periods.</summary>
    internal static ChartSeries OfPeriods(
        string name, Stroke stroke, int tone, long startMs, int periodMinutes, IEnumerable<(double Y, double Low, double High)> periods) =>
        new(name, stroke, tone, [.. periods.SelectMany((period, index) => new[] { index, index + 1 }.Select(
            edge => new ChartPoint(startMs + (edge * periodMinutes * 60_000L), period.Y, period.Low, period.High)))]);

    internal static ChartSeries OfPeriods(
        string name, Stroke stroke, int tone, long startMs, int periodMinutes, IEnumerable<double> values) =>
        OfPeriods(name, stroke, tone, startMs, periodMinutes, values.Select(value => (value, value, value)));
}

/// <summary>X is grid time in milliseconds, unless <see cref="IsInSeconds"/>.</summary>
public sealed record ChartData(string Unit, double FromX, double ToX, IReadOnlyList<ChartSeries> Series)
{
    public bool IsInSeconds { get; init; }

    public double? NowX { get; init; }

    /// <summary>Values that the axis must reach, such as 0, or the limits of a normal range.</summary>
    public IReadOnlyList<double> Including { get; init; } = [];

    internal Axis ToAxis() => IsInSeconds ? Axis.Numbers("Seconds", [FromX, ToX]) : Axis.Between(FromX, ToX);
}
