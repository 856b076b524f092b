namespace Tdrc.PowerFlow;

/// <summary>
/// Rows that check only each other. An error in one gives them all the same normalised residual, and leaving any one out mends the fit.
/// The meters cannot tell which it is, so the forecasts decide.
/// </summary>
internal static class CriticalSet
{
    /// <summary>Of the worst normalised residual. The AC model's curvature keeps equal ones a little apart.</summary>
    private const double EqualShare = 0.9;

    /// <summary>Where only injections are metered, the set is as large as the network.</summary>
    private const int MostTried = 20;

    /// <summary>Fits whose objectives differ by less are equally good.</summary>
    private const double EqualObjective = 9;

    /// <summary>The rows that could be the faulty one as well as <paramref name="worst"/>, which comes first.</summary>
    /// <param name="with">The fit with that row.</param>
    /// <param name="without">The fit without it.</param>
    public static int[] Around(int worst, Row[] rows, Fit with, Fit without) =>
    [
        worst,
        .. Enumerable.Range(0, rows.Length).Where(row => rows[row].Source == rows[worst].Source
            && with.Results[row].Status == MeasurementStatus.Used
            && without.Results[row].Status == MeasurementStatus.Critical
            && with.Results[row].NormalisedResidual >= EqualShare * with.Results[worst].NormalisedResidual),
    ];

    /// <summary>The member without which the estimate is nearest to the forecasts.</summary>
    public static int Likeliest(int[] members, Row[] rows, Func<int, Fit> fitWithout)
    {
        var forecasts = rows.Index().Where(row => row.Item.Source == MeasurementSource.Forecast).ToLookup(row => row.Item.Quantity);
        double SigmasOff(Row forecast, double value) => Math.Abs(value - forecast.Value) / forecast.Sigma;
        double ReadingOff(int member) => forecasts[rows[member].Quantity].Sum(row => SigmasOff(row.Item, rows[member].Value));
        double EstimateOff(Fit fit) =>
            forecasts.SelectMany(quantity => quantity).Sum(row => Math.Pow(SigmasOff(row.Item, fit.Results[row.Index].Estimate), 2));

        var trials = members.OrderByDescending(ReadingOff).Take(MostTried).Select(member => (Member: member, Fit: fitWithout(member)))
            .Where(trial => trial.Fit.Converged).ToList();
        if (trials.Count == 0)
        {
            return members[0];
        }

        var leastObjective = trials.Min(trial => trial.Fit.Objective);
        return trials.Where(trial => trial.Fit.Objective <= leastObjective + EqualObjective).MinBy(trial => EstimateOff(trial.Fit)).Member;
    }
}
