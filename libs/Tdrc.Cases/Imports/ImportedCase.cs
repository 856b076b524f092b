namespace Tdrc.Cases;

/// <summary>A case made from a source that does not hold all that a case needs.</summary>
/// <param name="Assumptions">Each value that was not in the source, in a sentence.</param>
public sealed record ImportedCase(GridCase Grid, IReadOnlyList<string> Assumptions);

/// <summary>What every import assumes where its source is silent.</summary>
internal static class Assumed
{
    public const string ReservePrices = "Reserve costs 30% (up, at least 2) and 20% (down, at least 1) of the unit's energy cost.";

    public const string Chord = "A polynomial cost is replaced by its chord from p_min to p_max, with a no-load cost of at least 0.";

    /// <summary>The unit under <see cref="Chord"/>.</summary>
    /// <param name="coefficients">Highest power first, as in MATPOWER.</param>
    public static Unit WithChord(Unit unit, IReadOnlyList<double> coefficients)
    {
        double Cost(double mw) => coefficients.Aggregate(0.0, (sum, coefficient) => (sum * mw) + coefficient);

        var highMw = Math.Max(unit.MaxMw, unit.MinMw + 1e-3);
        var slope = (Cost(highMw) - Cost(unit.MinMw)) / (highMw - unit.MinMw);
        return unit with
        {
            EnergyCostPerMwh = Rounded(slope, 3),
            NoLoadCostPerHour = Rounded(Math.Max(0, Cost(unit.MinMw) - (slope * unit.MinMw)), 2),
        };
    }

    /// <param name="rampShare">Of a unit's greatest output, in an hour.</param>
    public static string Ramps(double rampShare) =>
        $"Ramps are {(100 * rampShare).Short()}% of p_max an hour. Reserve limits are half the hourly ramp, within the unit's range.";

    /// <summary>The unit under <see cref="Ramps"/> and <see cref="ReservePrices"/>.</summary>
    public static Unit WithFlexibility(Unit unit, double rampShare)
    {
        var reserveMw = Rounded(Math.Min(rampShare / 2 * unit.MaxMw, unit.MaxMw - unit.MinMw), 3);
        return unit with
        {
            RampMwPerHour = Rounded(rampShare * unit.MaxMw, 3),
            ReserveUpMaxMw = reserveMw,
            ReserveDownMaxMw = reserveMw,
            ReserveUpCostPerMwh = Rounded(Math.Max(2, 0.3 * unit.EnergyCostPerMwh), 2),
            ReserveDownCostPerMwh = Rounded(Math.Max(1, 0.2 * unit.EnergyCostPerMwh), 2),
        };
    }

    /// <summary>Completes a case with a generated year of load and wind.</summary>
    public static ImportedCase WithSeries(
        string name, Network network, IReadOnlyList<Unit> units, IReadOnlyList<Farm> farms, double peakMw, Dice dice,
            List<string> assumptions)
    {
        var load = SyntheticLoad.Generate(peakMw, dice);
        var (wind, forecast) =
            SyntheticWind.Generate(farms, [.. farms.Select(_ => new Site(dice.Between(0, 300), dice.Between(0, 200)))], dice);
        assumptions.Add($"The load is a synthetic year, {load.Start.Year}, that peaks at {Math.Round(peakMw, 1).Text()} MW.");
        if (farms.Count > 0)
        {
            assumptions.Add("The wind and any day-ahead forecast of it are synthetic, for farms at random places in 300 by 200 km.");
        }

        var grid = new GridCase
        {
            Name = name,
            IsSynthetic = true,
            Network = network,
            Units = units,
            Farms = farms,
            Load = load,
            Wind = wind,
            ProviderForecast = farms.Count > 0 ? forecast : null,
        };
        return new ImportedCase(grid, assumptions);
    }

    /// <summary>
    /// Published figures are decimal, and so often give a tie such as 7.255. Scaling first keeps it one, where
    /// <see cref="Math.Round(double, int)"/> would go by the nearest binary value.
    /// </summary>
    private static double Rounded(double value, int decimals) => Math.Round(value * Math.Pow(10, decimals)) / Math.Pow(10, decimals);
}
