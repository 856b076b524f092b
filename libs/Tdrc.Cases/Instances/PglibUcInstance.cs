namespace Tdrc.Cases;

/// <summary>
/// A PGLib-UC instance: one bus, hourly periods and no uncertainty. In its model, ramps apply to output above the minimum, and
/// spinning reserve is free and counts against the upward ramp and the start-up and shut-down limits.
/// </summary>
/// <param name="Grid">Its farms are the renewables. The file has no dates, so the horizon starts at <see cref="Start"/>.</param>
/// <param name="Outlook">The renewables' upper bounds as its forecast, with no scenarios, sigmas or band.</param>
/// <param name="FarmMinMw">The renewables' lower bounds, by farm, then hour.</param>
/// <param name="ReserveMw">The spinning reserve required, by hour.</param>
public sealed record PglibUcInstance(
    GridCase Grid,
    Outlook Outlook,
    IReadOnlyList<IReadOnlyList<double>> FarmMinMw,
    IReadOnlyList<double> ReserveMw)
{
    public static DateTimeOffset Start { get; } = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
}
