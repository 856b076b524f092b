using System.Diagnostics.Metrics;
using Tdrc.Hosting;

namespace Tdrc.Forecast;

internal sealed class ForecastMetrics(Instruments instruments)
{
    public Histogram<double> OutlookSeconds { get; } =
        instruments.Meter.CreateHistogram<double>("tdrc.forecast.outlook.duration", "s", "The time to answer with an outlook.");

    public Counter<long> Fallbacks { get; } =
        instruments.Meter.CreateCounter<long>(
            "tdrc.forecast.fallbacks", description: "Outlooks that were persistence, for want of a model.");

    public Histogram<double> TrainingSeconds { get; } =
        instruments.Meter.CreateHistogram<double>("tdrc.forecast.training.duration", "s", "The time to train a model.");
}
