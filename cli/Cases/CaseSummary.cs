using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A few figures from which a user can tell that a case was read as meant.</summary>
internal sealed record CaseSummary(
    string Name,
    bool Synthetic,
    int Buses,
    int Branches,
    int Loads,
    int Units,
    double UnitCapacityMw,
    int Farms,
    double FarmCapacityMw,
    int Stores,
    double StorePowerMw,
    double StoreEnergyMwh,
    SeriesSummary Load,
    SeriesSummary? Wind,
    SeriesSummary? WindForecast)
{
    public static CaseSummary Of(GridCase grid) => new(
        grid.Name,
        grid.IsSynthetic,
        grid.Network.Buses.Count,
        grid.Network.Branches.Count,
        grid.LoadSharesAt(grid.Load.Start).Count(share => share != 0),
        grid.Units.Count,
        grid.Units.Sum(unit => unit.MaxMw),
        grid.Farms.Count,
        grid.Farms.Sum(farm => farm.CapacityMw),
        grid.Stores.Count,
        grid.Stores.Sum(store => store.PowerMw),
        grid.Stores.Sum(store => store.EnergyMwh),
        SeriesSummary.Of(grid.Load)!,
        SeriesSummary.Of(grid.Wind),
        SeriesSummary.Of(grid.ProviderForecast));

    public IEnumerable<string> Lines() => new[]
    {
        $"{Name}{(Synthetic ? " (synthetic)" : "")}",
        Invariant($"  network   {Buses} buses, {Branches} branches, {Loads} loads"),
        Invariant($"  fleet     {Units} units of {UnitCapacityMw:0.#} MW, {Farms} farms of {FarmCapacityMw:0.#} MW"),
        Stores == 0 ? null : Invariant($"  storage   {Stores} stores of {StorePowerMw:0.#} MW and {StoreEnergyMwh:0.#} MWh"),
        $"  load      {Load}",
        Wind is null ? null : $"  wind      {Wind}",
        WindForecast is null ? null : $"  forecast  {WindForecast}",
    }.OfType<string>();
}

/// <summary>The figures are of all columns added up, with a gap as 0.</summary>
internal sealed record SeriesSummary(DateTimeOffset Start, DateTimeOffset End, double StepMinutes, double MeanMw, double PeakMw)
{
    public static SeriesSummary? Of(TimeSeries? series)
    {
        if (series is not { RowCount: > 0 })
        {
            return null;
        }

        var totalMw = new double[series.RowCount];
        for (var column = 0; column < series.Names.Count; column++)
        {
            var values = series.Column(column);
            for (var row = 0; row < values.Length; row++)
            {
                totalMw[row] += double.IsNaN(values[row]) ? 0 : values[row];
            }
        }

        return new(series.Start, series.End, series.Step.TotalMinutes, Math.Round(totalMw.Average(), 4), Math.Round(totalMw.Max(), 4));
    }

    public override string ToString() =>
        $"{TimeText.Format(Start)} to {TimeText.Format(End)} "
        + Invariant($"every {StepMinutes} min, mean {MeanMw:0.#} MW, peak {PeakMw:0.#} MW");
}
