namespace Tdrc.Wind;

/// <summary>How often wind passed one edge of a band, with the 95% block-bootstrap interval of that rate.</summary>
public sealed record MissRate(double Promised, double Observed, double IntervalLow, double IntervalHigh)
{
    /// <summary>True if the rate is at most 1.25·γ + 0.001, or its interval holds the promise.</summary>
    public bool Holds => Observed <= (1.25 * Promised) + 0.001 || IntervalLow <= Promised;
}

/// <param name="Band">"calibrated", "gaussian", "independent", or "fixed" for fixed quantiles of the errors at each lead.</param>
/// <param name="IntervalScore">The mean of the width plus each miss in MW over that side's γ. Lower is better.</param>
public sealed record BandScore(string Band, MissRate Below, MissRate Above, double MeanWidthMw, double IntervalScore)
{
    /// <summary>Every period that was scored, with this band's edges.</summary>
    public required IReadOnlyList<ForecastOutcome> Outcomes { get; init; }
}

/// <summary>Root mean square errors per farm, as shares of capacity, pooled over farms and issues.</summary>
/// <param name="ProviderRmse">Of the provider's forecast alone, where the case has one.</param>
public sealed record PointScore(double Rmse, double PersistenceRmse, double? ProviderRmse);

public sealed record BacktestResult
{
    public required int Issues { get; init; }

    public required PointScore Errors { get; init; }

    /// <summary>By the time from the issue to the period's end.</summary>
    public required IReadOnlyList<(TimeSpan Lead, PointScore Errors)> ByLead { get; init; }

    /// <summary>The band that the settings name, at their risk levels.</summary>
    public required BandScore Band { get; init; }

    /// <summary>Every kind of band, at the settings' risk levels and at each of <see cref="Backtest.RiskLevels"/>.</summary>
    public required IReadOnlyList<BandScore> Comparison { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }
}
