using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Wind.Tests;

/// <summary>Three farms under the same weather, which reaches West first and East four hours later.</summary>
internal static class TestWind
{
    public static readonly DateTimeOffset Start = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
    public static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    public static readonly Farm[] Farms = [new("West", 1, 100), new("Middle", 1, 50), new("East", 1, 150)];

    /// <summary>400 days of it.</summary>
    public static readonly TimeSeries Hourly = Make(400, Hour);

    private static readonly Lazy<WindModel> Trained = new(() => Train(Hourly.CompletedBy(Day(120))));

    /// <summary>Trained on the first 120 days of <see cref="Hourly"/>.</summary>
    public static WindModel Model => Trained.Value;

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static DateTimeOffset Day(double day) => Start.AddDays(day);

    public static WindModel Train(TimeSeries history, TimeSeries? provider = null, Farm[]? farms = null) =>
        WindModel.Train(farms ?? Farms, history, provider, Cancellation) ?? throw new InvalidOperationException("Too little history.");

    public static WindForecaster Forecaster(DateTimeOffset now, WindModel? model, TimeSeries? record = null) =>
        new(Farms, (record ?? Hourly).CompletedBy(now), null, model);

    /// <param name="gustiness">By day, a factor on the weather's fast part.</param>
    public static TimeSeries Make(int days, TimeSpan step, Func<double, double>? gustiness = null)
    {
        var random = new Random(7);
        var (rows, lag) = ((int)(TimeSpan.FromDays(days) / step), (int)(2 * Hour / step));
        var weather = Walk(rows + (2 * lag), TimeSpan.FromHours(15));
        var columns = Farms.Select((farm, index) => Walk(rows, Hour).Select((gust, row) =>
        {
            var speed = weather[row + ((2 - index) * lag)] + (0.15 * (gustiness?.Invoke((step * row).TotalDays) ?? 1) * gust);
            return farm.CapacityMw / (1 + Math.Exp(0.6 - (1.6 * speed)));
        }).ToArray());
        return new TimeSeries(Start, step, [.. Farms.Select(farm => farm.Id)], [.. columns]);

        double[] Walk(int count, TimeSpan memory)
        {
            var (kept, value) = (Math.Exp(-step / memory), 0.0);
            return [.. Enumerable.Range(0, count)
                .Select(_ => value = (kept * value) + Normal.Sample(random, 0, Math.Sqrt(1 - (kept * kept))))];
        }
    }

    /// <param name="change">Gets the farm, the row's time and its value.</param>
    public static TimeSeries With(this TimeSeries series, Func<int, DateTimeOffset, double, double> change) => new(
        series.Start,
        series.Step,
        series.Names,
        [.. series.Names.Select((_, farm) => series.Column(farm).ToArray()
            .Select((mw, row) => change(farm, series.TimeOf(row), mw)).ToArray())]);

    public static double TotalMw(this TimeSeries series, DateTimeOffset from, TimeSpan length) =>
        Enumerable.Range(0, series.Names.Count).Sum(farm => series.MeanMw(farm, from, length));

    public static Outlook Next(this WindForecaster forecaster, int hours, StudySettings? settings = null) =>
        forecaster.Issue(forecaster.ObservedUntil, Hour, hours, settings ?? new StudySettings(), null, Cancellation).Outlook;

    /// <summary>Every number of an outlook.</summary>
    public static double[] Numbers(this Outlook outlook) =>
    [
        .. outlook.ForecastMw.Concat(outlook.SigmaMw!).Concat(outlook.Scenarios.SelectMany(one => one.WindMw)).SelectMany(mw => mw),
        .. outlook.Band!.LowMw,
        .. outlook.Band.HighMw,
        .. outlook.Scenarios.Select(one => one.Probability),
    ];

    public static double WidthMw(this Outlook outlook, int period) => outlook.Band!.HighMw[period] - outlook.Band.LowMw[period];

    public static GridCase Case(TimeSeries wind) => new()
    {
        Name = "three farms",
        Network = new Network(100, [new Bus(1, BusType.Reference, 1000)], [], []),
        Units = [],
        Farms = Farms,
        Load = new TimeSeries(Start, Hour, ["load_mw"], [[1000, 1000]]),
        Wind = wind,
    };
}
