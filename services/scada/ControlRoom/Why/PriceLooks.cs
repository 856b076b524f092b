using Tdrc.Cases;
using Tdrc.Scada.ControlRoom.Dispatch;
using Tdrc.Scada.ControlRoom.Grid;
using Tdrc.Scada.ControlRoom.Shell;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Why;

/// <summary>One period of a plan: each bus's price, the lines that bind, and the plants at the margin.</summary>
internal sealed class PriceLooks(Elements elements, Plan plan, int period, PlanPrices prices) : ILooks
{
    /// <summary>How far from the mean a price counts as other than it, and as far from it.</summary>
    public const double Near = 0.05;

    public const double Far = 0.25;

    /// <summary>Around a mean of nothing, any price would be far.</summary>
    private const double LeastScalePerMwh = 10;

    private readonly Dictionary<int, double> _byBus = prices.Buses.ToDictionary(bus => bus.BusId, bus => bus.PerMwh);

    public IEnumerable<Flag> Flags => [];

    public Look OfBranch(int number)
    {
        var title = elements.TitleOf($"branch.{number}");
        return prices.Lines.Any(line => line.Branch == number) ? new Look("binding", $"{number} binds", "", title) { Weight = 1.2 }
            : plan.Inputs?.Branches.ElementAtOrDefault(number - 1) is { InService: false } ? new Look("slack open", "open", "", title)
            : new Look("slack", "", "", title);
    }

    public Look OfBus(Bus bus)
    {
        var price = _byBus.GetValueOrDefault(bus.Id, double.NaN);
        var style = ((price - prices.MeanPerMwh) / Math.Max(Math.Abs(prices.MeanPerMwh), LeastScalePerMwh)) switch
        {
            < -Far => "cheapest",
            < -Near => "cheap",
            > Far => "dearest",
            > Near => "dear",
            _ => "even",
        };
        return new Look($"price {style}", Words.Number(price), $"Bus {bus.Id}", $"Bus {bus.Id}: {Words.Number(price, 2)} $/MWh");
    }

    public Look OfPlant(Plant plant)
    {
        var mw = (plant.Kind switch
        {
            Plant.Unit => plan.Units.FirstOrDefault(unit => unit.UnitId == plant.Id)?.PMw,
            Plant.Store => plan.Stores.FirstOrDefault(store => store.StoreId == plant.Id)?.PMw,
            _ => plan.ScheduledWind.FirstOrDefault(farm => farm.FarmId == plant.Id)?.Mw,
        })?.At(period);
        var isMarginal = plan.Explanations.ElementAtOrDefault(period)?.Marginal.Any(each => each.Element == plant.Element) == true;
        var style = mw switch { > 0.5 => "on", < -0.5 => "charging", _ => "off" };
        var output = $"{Words.Number(mw)} MW";
        return new Look(
            isMarginal ? $"{style} marginal" : style, isMarginal ? plant.Id : "", isMarginal ? output : $"{plant.Id} {output}",
            $"{plant.Title}: {output}");
    }
}
