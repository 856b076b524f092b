using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>The farms' available power at an instant after the last completed row; NaN for a farm with no good value.</summary>
public sealed record LiveWind(DateTimeOffset Time, IReadOnlyList<double> AvailableMw);

/// <param name="IsFallback">True if there is no trained model, so that the forecast is persistence.</param>
/// <param name="Notes">Gaps, stuck sensors and other reasons for caution, in words.</param>
public sealed record IssuedOutlook(Outlook Outlook, bool IsFallback, IReadOnlyList<string> Notes);

/// <summary>Total wind over the period that starts at <paramref name="Time"/>, as forecast and as it came.</summary>
public sealed record ForecastOutcome(DateTimeOffset Time, double ForecastMw, double LowMw, double HighMw, double ActualMw);
