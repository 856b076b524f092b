namespace Tdrc.Wind;

/// <summary>
/// Monte Carlo samples of a horizon. Each takes the errors of one past forecast that was made in like conditions, for all farms
/// and periods at once, and lays them on today's forecast. So the errors keep their real correlation across farms and hours,
/// and their heavy tails, with no distribution assumed.
/// </summary>
internal static class AnalogSampler
{
    private const int FewestAnalogs = 300;
    private const int MostAnalogs = 2000;

    /// <summary>Samples in MW by farm and then period. One that was drawn more than once comes once, with the larger probability.</summary>
    public static List<(float[] Mw, double Probability)> Draw(Horizon horizon, int samples, Random random)
    {
        var analogs = Analogs(horizon);
        var draws = new int[analogs.Length];
        for (var sample = 0; sample < samples; sample++)
        {
            draws[random.Next(draws.Length)]++;
        }

        var angles = Angles(horizon);
        return [.. analogs.Zip(draws).Where(pair => pair.Second > 0)
            .Select(pair => (Sample(horizon, angles, pair.First), (double)pair.Second / samples))];
    }

    /// <summary>Every sample that can be drawn.</summary>
    public static float[][] Pool(Horizon horizon)
    {
        var angles = Angles(horizon);
        return Array.ConvertAll(Analogs(horizon), analog => Sample(horizon, angles, analog));
    }

    private static double[][] Angles(Horizon horizon) =>
        [.. horizon.Periods.Select(period => Array.ConvertAll(period.FarmShares, Angle.Of))];

    /// <summary>The quarter of the past that was most like now in its level, its forecast and its recent movement.</summary>
    private static Prediction[] Analogs(Horizon horizon)
    {
        var evidence = horizon.Evidence;
        var whole = evidence.Leads.Over(horizon.Periods[0].Calibration.Window.First, horizon.Periods[^1].Calibration.Window.End);
        var now = Likeness(horizon.Record, horizon.Prediction, whole);
        var end = horizon.Periods.Max(period => period.Calibration.Window.End);
        Prediction[] candidates = [.. horizon.Periods[^1].Calibration.Scored.Where(past => past.Origin + end <= evidence.Record.RowCount)];
        if (evidence.Record.HasSolar && Array.FindAll(candidates, past => IsSameTimeOfDay(horizon, past)) is [_, ..] underTheSameSun)
        {
            candidates = underTheSameSun;
        }

        var distances = Array.ConvertAll(candidates, past =>
        {
            var then = Likeness(evidence.Record, past, whole);
            var unlikeMovement = evidence.IsGeneric ? 0 : 0.1 * Math.Abs(then.LogMovement - now.LogMovement);
            return Math.Abs(then.Forecast - now.Forecast) + (0.5 * Math.Abs(then.Last - now.Last)) + unlikeMovement;
        });
        Array.Sort(distances, candidates);
        return candidates[..Math.Min(candidates.Length, Math.Clamp(candidates.Length / 4, FewestAnalogs, MostAnalogs))];
    }

    private static bool IsSameTimeOfDay(Horizon horizon, Prediction past)
    {
        var apart = horizon.Known - horizon.Evidence.Record.TimeOf(past.Origin);
        return Math.Abs(Math.IEEERemainder(apart.TotalHours, 24)) <= 1;
    }

    private static (double Forecast, double Last, double LogMovement) Likeness(WindRecord record, Prediction prediction, Blend whole) => (
        prediction.FleetShare(whole),
        record.Fleet.Share.Before(prediction.Origin),
        Math.Log(record.Fleet.Movement.Before(prediction.Origin, 12) + 1e-3));

    private static float[] Sample(Horizon horizon, double[][] angles, Prediction analog)
    {
        var record = horizon.Evidence.Record;
        var farms = horizon.Record.Farms;
        var mw = new float[farms.Count * angles.Length];
        for (var t = 0; t < angles.Length; t++)
        {
            var period = horizon.Periods[t];
            var (from, to) = (analog.Origin + period.Calibration.Window.First, analog.Origin + period.Calibration.Window.End);
            for (var farm = 0; farm < farms.Count; farm++)
            {
                var error = Angle.Of(record.Tracks[farm].Share.Mean(from, to)) - Angle.Of(analog.Share(farm, period.Calibration.Blend));
                var share = Math.Min(Angle.ToShare(angles[t][farm] + (period.ErrorScale * error)), period.Ceilings[farm]);
                mw[(farm * angles.Length) + t] = (float)(share * farms[farm].CapacityMw);
            }
        }

        return mw;
    }
}
