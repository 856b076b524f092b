using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Dispatch;

/// <param name="Index">In the case's order.</param>
internal readonly record struct BusPrice(int BusId, int Index, double PerMwh);

/// <summary>The prices of one period of a plan.</summary>
/// <param name="MeanPerMwh">Weighted by load; the plain mean in a plan of a release that did not store that.</param>
internal sealed record PlanPrices(IReadOnlyList<BusPrice> Buses, double MeanPerMwh, IReadOnlyList<BindingLimit> Lines)
{
    private const double TriflePerMwh = 0.005;

    public BusPrice Cheapest => Buses.MinBy(bus => bus.PerMwh);

    public BusPrice Dearest => Buses.MaxBy(bus => bus.PerMwh);

    /// <returns>Null if the plan has none.</returns>
    public static PlanPrices? Of(Plan plan, int? period)
    {
        if (period is not { } t || plan.Prices.Count == 0 || plan.Prices.Any(bus => t >= bus.EnergyPerMwh.Count))
        {
            return null;
        }

        BusPrice[] buses = [.. plan.Prices.Select((bus, index) => new BusPrice(bus.BusId, index, bus.EnergyPerMwh[t]))];
        var explanation = plan.Explanations.ElementAtOrDefault(t);
        return new PlanPrices(buses, explanation?.MeanPricePerMwh ?? buses.Average(bus => bus.PerMwh), explanation?.Lines ?? []);
    }

    /// <summary>What each line adds to the bus's price, beyond what it adds to the mean; the largest first.</summary>
    public List<(BindingLimit Line, double PerMwh)> LinesAt(BusPrice bus) =>
    [
        .. Lines.Select(line => (Line: line, PerMwh: (double)line.PerMwh.ElementAtOrDefault(bus.Index)))
            .Where(share => Math.Abs(share.PerMwh) >= TriflePerMwh).OrderByDescending(share => Math.Abs(share.PerMwh)),
    ];
}
