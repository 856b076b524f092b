using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>A thermal unit of UnitCommitment.jl. What that package repairs is repaired in the same way, with a note.</summary>
/// <param name="hasOldReserves">In format 0.2 each unit holds the one reserve, unless it says otherwise.</param>
internal sealed class ThermalUnitReader(ScucContext context, List<ScucReserve> reserves, bool hasOldReserves)
{
    private const int MaxPoints = 1000;

    private readonly Dictionary<string, int> _reserveByName =
        reserves.Index().ToDictionary(reserve => reserve.Item.Name, reserve => reserve.Index);

    public ThermalUnit Read(string name, ScucFields unit)
    {
        double Limit(string key) => unit.Number(key, double.PositiveInfinity, min: 0);

        var curves = Curves(unit);
        var (initialPeriods, initialMw) =
            (unit.Periods("Initial status (h)", min: -InputLimits.Magnitude), unit.Number("Initial power (MW)"));
        if (unit.Place.Value.Member("Initial status (h)").Number() == 0 || (initialPeriods < 0 && initialMw > 1e-3))
        {
            unit.Place.Fail("its initial status cannot be 0, and a unit that is off cannot have an initial power");
        }

        var (startupMw, highestMinMw) = (Limit("Startup limit (MW)"), curves.Max(curve => curve[0].Mw));
        if (startupMw < highestMinMw)
        {
            context.NoteOnce(unit.Place, "a start-up limit below the unit's least output is raised to it");
        }

        return new ThermalUnit
        {
            Name = name,
            Bus = unit.Bus(),
            Curves = curves,
            Startups = Startups(unit),
            MinUp = unit.Periods("Minimum uptime (h)", 1),
            MinDown = unit.Periods("Minimum downtime (h)", 1),
            RampUpMw = Limit("Ramp up limit (MW)"),
            RampDownMw = Limit("Ramp down limit (MW)"),
            StartupMw = Math.Max(startupMw, highestMinMw),
            ShutdownMw = Limit("Shutdown limit (MW)"),
            InitialPeriods = initialPeriods,
            InitialMw = initialMw,
            FixedOn = FixedOn(unit),
            Eligibility = Eligibility(unit),
        };
    }

    private static bool?[] FixedOn(ScucFields unit)
    {
        var mustRun = unit.Flags("Must run?", false);
        var status = !unit.Has("Commitment status") ? unit.Constant<bool?>(null)
            : unit.Series(unit["Commitment status"], cell => cell.Value.ValueKind == JsonValueKind.Null ? null : (bool?)cell.Flag());
        if (mustRun.Zip(status).Contains((true, false)))
        {
            unit.Place.Fail("it must run in a period in which its commitment status is off");
        }

        return [.. mustRun.Zip(status, (must, isOn) => must ? true : isOn)];
    }

    private Dictionary<int, IReadOnlyList<bool>> Eligibility(ScucFields unit)
    {
        if (hasOldReserves)
        {
            return new() { [0] = unit.Flags("Provides spinning reserves?", true) };
        }

        var names = unit.Has("Reserve eligibility") ? unit["Reserve eligibility"].Items() : [];
        return names.Select(name => ScucFields.IndexOf(name, _reserveByName, "Reserves")).Distinct()
            .ToDictionary(reserve => reserve, IReadOnlyList<bool> (_) => unit.Constant(true));
    }

    private List<CostPoint>[] Curves(ScucFields unit)
    {
        var (outputs, costs) = (unit["Production cost curve (MW)"].Items(), unit["Production cost curve ($)"].Items());
        if (outputs.Count is 0 or > MaxPoints || outputs.Count != costs.Count)
        {
            unit.Place.Fail($"its production cost curve needs 1 to {MaxPoints} points, with as many costs as outputs");
            return unit.Constant<List<CostPoint>>([new(0, 0)]);
        }

        var mw = outputs.ConvertAll(point => unit.Series(point, cell => cell.Number(-InputLimits.Magnitude)));
        var cost = costs.ConvertAll(point => unit.Series(point, cell => cell.Number(-InputLimits.Magnitude)));
        List<CostPoint>[] curves =
            [.. Enumerable.Range(0, context.Periods).Select(t => mw.Zip(cost, (x, y) => new CostPoint(x[t], y[t])).ToList())];
        if (Array.Exists(curves, curve => curve[0].Mw < 0 || curve.Zip(curve.Skip(1)).Any(piece => piece.Second.Mw < piece.First.Mw)))
        {
            unit.Place.Fail("the outputs of its production cost curve must rise, from 0 or more");
        }

        return Array.ConvertAll(curves, curve => Convex(curve, unit.Place));
    }

    /// <summary>Without pieces of no width, and with no piece cheaper than the one before it.</summary>
    private List<CostPoint> Convex(List<CostPoint> given, JsonPlace place)
    {
        List<CostPoint> curve = [given[0]];
        var slope = double.NegativeInfinity;
        foreach (var (from, to) in given.Zip(given.Skip(1)).Where(piece => piece.Second.Mw - piece.First.Mw > 1e-7))
        {
            var own = (to.CostPerHour - from.CostPerHour) / (to.Mw - from.Mw);
            if (own < slope - 1e-5)
            {
                context.NoteOnce(place, "a cost curve is not convex, so its cheaper pieces get the price of those before them");
            }

            slope = Math.Max(slope, own);
            curve.Add(new CostPoint(to.Mw, curve[^1].CostPerHour + (slope * (to.Mw - curve[^1].Mw))));
        }

        return curve;
    }

    private List<StartupCategory> Startups(ScucFields unit)
    {
        List<double> Listed(string key, double byDefault) =>
            unit.Has(key) ? unit[key].Items().ConvertAll(cell => cell.Number()) : [byDefault];

        var (delays, costs) = (Listed("Startup delays (h)", 1), Listed("Startup costs ($)", 0));
        if (delays.Count is 0 or > MaxPoints || delays.Count != costs.Count)
        {
            unit.Place.Fail($"it needs 1 to {MaxPoints} start-up costs, and as many delays");
            return [];
        }

        List<StartupCategory> categories = [];
        foreach (var given in delays.Zip(costs, (hours, cost) => new StartupCategory(unit.PeriodsOf(hours), cost)))
        {
            var rising = categories is [.., var last]
                ? new StartupCategory(Math.Max(given.Delay, last.Delay + 1), Math.Max(given.Cost, last.Cost))
                : given;
            if (rising != given)
            {
                context.NoteOnce(unit.Place, "start-up delays and costs that do not rise are raised until they do");
            }

            categories.Add(rising);
        }

        return categories;
    }
}
