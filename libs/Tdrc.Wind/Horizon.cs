using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>One period's forecast, and the past errors that speak for it.</summary>
/// <param name="Ceilings">By farm, the most that it can give: less than its capacity where the sun is low.</param>
/// <param name="ErrorScale">The size of this period's errors over that of the calibration's.</param>
/// <param name="UnseenSigma">The total's added error, as a share of capacity, from farms that have not been heard from.</param>
internal sealed record HorizonPeriod(
    double[] FarmShares, double[] Ceilings, Calibration Calibration, double ErrorScale, double UnseenSigma);

/// <summary>A forecast laid on the periods that were asked for.</summary>
/// <param name="Known">The time of the latest wind that it knows.</param>
/// <param name="Evidence">The hindcasts that its calibrations come from.</param>
internal sealed record Horizon(WindRecord Record, Prediction Prediction, DateTimeOffset Known, Hindcasts Evidence, HorizonPeriod[] Periods)
{
    /// <summary>How far a farm that has long been silent lies from the estimate that stands in for it, as a share of capacity.</summary>
    private const double SilentFarmSigma = 0.2;

    /// <summary>Null if <paramref name="evidence"/> has too few errors for one of the periods.</summary>
    public static Horizon? Lay(
        WindRecord record, Prediction prediction, Hindcasts evidence, LiveWind? live, DateTimeOffset start, TimeSpan period, int count)
    {
        var origin = record.TimeOf(prediction.Origin);
        var liveShares = record.Farms
            .Select((_, farm) => live is null ? double.NaN : record.LiveShare(farm, live.AvailableMw[farm])).ToArray();
        var liveTime = liveShares.Any(double.IsFinite) && (prediction.Origin == 0 || live?.Time >= origin) ? live?.Time : null;
        var known = liveTime ?? (prediction.Origin > 0 ? origin : start.AddDays(-4));

        // A live value tells by how much the forecast is already wrong, and that error fades as the weather moves on.
        var atLive = evidence.Leads.At(Math.Max(0, (known - origin) / record.Step));
        var surprises = liveShares
            .Select((share, farm) => liveTime is null || double.IsNaN(share) ? 0 : share - prediction.Share(farm, atLive)).ToArray();
        var unseenSigma = record.Tracks.Select((track, farm) => liveTime is not null && double.IsFinite(liveShares[farm])
            ? 0
            : record.Weights[farm] * SilentFarmSigma * Math.Sqrt(1 - Fading(2 * (known - record.TimeOf(track.MeasuredEnd))))).Sum();

        var periods = new HorizonPeriod[count];
        for (var t = 0; t < count; t++)
        {
            // Of a period that has begun, only the rest is forecast; one that is over gets the nearest forecast there is.
            var end = start + (period * (t + 1));
            var from = end - period > known ? end - period : known;
            var length = end > from ? end - from : period;
            var lead = Math.Max(0, (from - origin) / record.Step);
            var blend = evidence.Leads.Over(lead, lead + (length / record.Step));
            var fading = Fading(from - known + (length / 2));
            var rows = length / record.Step;
            var variance = WalkVariance((from - known) / record.Step, rows, isLive: liveTime is not null);
            if (evidence.Near(WindowWith(variance, (int)Math.Ceiling(rows))) is not { } calibration)
            {
                return null;
            }

            var rowsFromOrigin = new LeadWindow((int)Math.Min(lead, 1e6), (int)Math.Ceiling((lead % 1) + rows));
            var ceilings = Array.ConvertAll(record.Tracks, track => track.Ceiling(prediction.Origin, rowsFromOrigin));
            periods[t] = new HorizonPeriod(
                [.. ceilings.Select((most, farm) => Math.Clamp(prediction.Share(farm, blend) + (fading * surprises[farm]), 0, most))],
                ceilings,
                calibration,
                Math.Sqrt(Math.Min(1, variance / WalkVariance(calibration.Window.First, calibration.Window.Rows, isLive: false))),
                fading * unseenSigma);
        }

        return new Horizon(record, prediction, known, evidence, periods);
    }

    public double TotalMw(HorizonPeriod period) => Vectors.Dot(period.FarmShares, Record.Weights) * Record.CapacityMw;

    /// <summary>The edges for the total less the load's error.</summary>
    public (double LowMw, double HighMw) Band(HorizonPeriod period, StudySettings settings, double loadSigmaMw = 0)
    {
        var forecast = Vectors.Dot(period.FarmShares, Record.Weights);
        var calibration = period.Calibration;
        var (below, above) = calibration.Margins(settings, Record, Prediction, forecast, period.ErrorScale, calibration.Scored.Count);
        if (settings.Band == BandKind.Calibrated)
        {
            below = Math.Min(Widened(below, period.UnseenSigma, settings.GammaLsl), forecast);
            above = Math.Min(
                Widened(above, period.UnseenSigma, settings.GammaWpcl), Vectors.Dot(period.Ceilings, Record.Weights) - forecast);
        }

        var capacityMw = Record.CapacityMw;
        var lowMw = (forecast * capacityMw) - Widened(below * capacityMw, loadSigmaMw, settings.GammaLsl);
        var highMw = (forecast * capacityMw) + Widened(above * capacityMw, loadSigmaMw, settings.GammaWpcl);
        (lowMw, highMw) = (Math.Min(lowMw, highMw), Math.Max(lowMw, highMw));
        return settings.Band == BandKind.Calibrated && loadSigmaMw == 0
            ? (Math.Clamp(lowMw, 0, capacityMw), Math.Clamp(highMw, 0, capacityMw))
            : (lowMw, highMw);
    }

    /// <summary>A margin with an independent normal error added to it. They add in squares, as they do when both are normal.</summary>
    private static double Widened(double margin, double sigma, double gamma)
    {
        var added = -Normal.InvCDF(0, 1, gamma) * sigma;
        return margin * added >= 0 ? double.CopySign(double.Hypot(margin, added), margin + added) : margin + added;
    }

    private static double Fading(TimeSpan age) => Math.Exp(-Math.Max(0, age / WindRecord.Memory));

    /// <summary>
    /// A record has no errors for less than a row. Over so short a time wind is close to a random walk, whose mean over r rows
    /// that start f rows ahead has a variance in proportion to f + r/3, and a third more if only the last row's mean is known.
    /// </summary>
    private static double WalkVariance(double first, double rows, bool isLive) => first + (rows / 3) + (isLive ? 0 : 1.0 / 3);

    /// <summary>
    /// The nearest whole rows whose errors are at least as large. Real errors grow faster than a random walk's at first, so
    /// scaling them down by its law errs on the safe side, and scaling them up would not.
    /// </summary>
    private static LeadWindow WindowWith(double variance, int rows) =>
        new((int)Math.Clamp(Math.Ceiling(variance - WalkVariance(0, rows, isLive: false) - 1e-9), 0, 1e6), rows);
}
