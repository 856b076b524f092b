namespace Tdrc.Wind;

/// <summary>What is known at the origin about how wrong the total's forecast for a window may be.</summary>
internal static class Conditions
{
    /// <summary>The conditions that depend on the forecast's level alone come first.</summary>
    public const int LevelCount = 4;

    public static double[] Of(WindRecord record, Prediction prediction, LeadWindow window, Blend blend)
    {
        var (origin, fleet, day) = (prediction.Origin, record.Fleet, record.RowsIn(TimeSpan.FromDays(1)));
        var (forecast, last) = (prediction.FleetShare(blend), fleet.Share.Before(origin));
        var (steepness, lastMovement, recentMovement, expectedMovement) = (0.0, 0.0, 0.0, 0.0);
        for (var farm = 0; farm < record.Tracks.Length; farm++)
        {
            var (track, weight, share) = (record.Tracks[farm], record.Weights[farm], prediction.Share(farm, blend));
            steepness += weight * Math.Sqrt(Math.Max(0, share * (1 - share)));
            lastMovement += weight * track.Movement.Before(origin);
            recentMovement += weight * track.Movement.Before(origin, 4);
            expectedMovement += weight * Math.Abs(share - track.Share.Before(origin));
        }

        // Movements are set against a floor of about a still hour's, so that their logarithms stay tame in a calm.
        var floor = 0.004 * Math.Sqrt(record.Step.TotalHours);
        var (sine, cosine) = Math.SinCos(Math.Tau * (record.TimeOf(origin).TimeOfDay + (record.Step * window.Centre)).TotalDays);
        return
        [
            1,
            Math.Log(forecast + 0.01),
            Math.Log(1.01 - forecast),
            Math.Log(steepness + 0.01),
            Math.Log(lastMovement + floor),
            Math.Log(recentMovement + floor),
            Math.Log(fleet.Movement.Before(origin, 12) + floor),
            Math.Log(fleet.Movement.Before(origin, Math.Max(day, 48)) + floor),
            Math.Log(fleet.Movement.Before(origin, 14 * day) + floor),
            Math.Log(expectedMovement + floor),
            Angle.Of(forecast) - Angle.Of(last),
            (last - fleet.Share.Before(origin - 1)) / (lastMovement + floor),
            sine,
            cosine,
            sine * cosine,
            sine * sine,
        ];
    }
}
