using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>The operating point that a network file states, by MATPOWER's conventions.</summary>
public static class NetworkConditions
{
    /// <param name="reactiveLimits">Whether generators keep to their limits. A slack bus of its own has none.</param>
    /// <param name="distributedSlack">Whether all generators share the imbalance, by maximum output, in place of the reference bus.</param>
    public static BusCondition[] Of(Network network, bool reactiveLimits = false, bool distributedSlack = false)
    {
        var generators = network.Generators.Where(generator => generator.InService).ToLookup(generator => generator.Bus);
        BusCondition[] conditions = [.. network.Buses.Select(bus => ConditionAt(bus, [.. generators[bus.Id]], reactiveLimits))];
        foreach (var buses in new Islands(network).Buses)
        {
            // A reference bus with no generator in service hands its part to the first bus that holds its voltage.
            var slack = buses.Where(bus => conditions[bus].VoltageSetPu > 0).DefaultIfEmpty(-1)
                .MaxBy(bus => bus >= 0 && network.Buses[bus].Type == BusType.Reference);
            if (slack < 0)
            {
                continue;
            }

            foreach (var bus in buses.Where(_ => distributedSlack))
            {
                var sizeMw =
                    generators[network.Buses[bus].Id].Sum(unit => Math.Max(0, double.IsFinite(unit.MaxMw) ? unit.MaxMw : unit.OutputMw));
                conditions[bus] = conditions[bus] with { SlackWeight = sizeMw };
            }

            if (buses.All(bus => conditions[bus].SlackWeight == 0))
            {
                conditions[slack] =
                    new BusCondition(conditions[slack].Mw, conditions[slack].Mvar, conditions[slack].VoltageSetPu, SlackWeight: 1);
            }
        }

        return conditions;
    }

    private static BusCondition ConditionAt(Bus bus, Generator[] generators, bool reactiveLimits)
    {
        var mw = generators.Sum(generator => generator.OutputMw) - bus.LoadMw;
        if (generators.Length == 0 || bus.Type is BusType.Load or BusType.Isolated)
        {
            return new BusCondition(mw, generators.Sum(generator => generator.OutputMvar) - bus.LoadMvar);
        }

        var held = new BusCondition(mw, -bus.LoadMvar, generators[^1].VoltageSetPu);
        return reactiveLimits
            ? held with { MinMvar = generators.Sum(unit => unit.MinMvar), MaxMvar = generators.Sum(unit => unit.MaxMvar) }
            : held;
    }
}
