namespace Tdrc.Cases;

/// <summary>By period, the levels that total wind falls below with probability GammaLsl and exceeds with probability GammaWpcl.</summary>
/// <param name="Name">How the band was made, for results: "calibrated", "gaussian", "independent", or the file it came from.</param>
public sealed record WindBand(string Name, double GammaLsl, double GammaWpcl, IReadOnlyList<double> LowMw, IReadOnlyList<double> HighMw);

/// <param name="WindMw">Available power by farm, then period.</param>
public sealed record WindScenario(string Name, double Probability, IReadOnlyList<IReadOnlyList<double>> WindMw)
{
    /// <summary>By period, how far the system load lies above its forecast; the buses share it in proportion. Null means 0.</summary>
    public IReadOnlyList<double>? LoadErrorMw { get; init; }
}

/// <summary>One horizon's wind uncertainty. Farms are in the case's order. It has a band, or sigmas to make one from.</summary>
public sealed record Outlook
{
    public required DateTimeOffset Start { get; init; }

    public required TimeSpan Period { get; init; }

    public required int PeriodCount { get; init; }

    /// <summary>By farm, then period.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> ForecastMw { get; init; }

    /// <summary>The forecast error's standard deviation by farm, then period.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? SigmaMw { get; init; }

    /// <summary>By period, the standard deviation of the system load's error, which widens a band made from sigmas. Null means 0.</summary>
    public IReadOnlyList<double>? LoadSigmaMw { get; init; }

    /// <summary>Wins over <see cref="SigmaMw"/>.</summary>
    public WindBand? Band { get; init; }

    public required IReadOnlyList<WindScenario> Scenarios { get; init; }

    public DateTimeOffset TimeOf(int period) => Start.AddTicks(Period.Ticks * period);
}
