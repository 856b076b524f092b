using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>What a network file itself tells an estimator.</summary>
public static class NetworkPriors
{
    /// <summary>Over the meters' median. The forecasts then fix what the meters leave open, and hardly move the rest.</summary>
    private const double ForecastSigmaFactor = 300;

    private const double VoltageSigmaPu = 0.05;

    /// <summary>
    /// Constraints for the buses with no load and no generator in service. An injection that is metered is left to its meter, and a
    /// network with no load at all is taken not to say where its loads are.
    /// </summary>
    public static IEnumerable<Measurement> ZeroInjections(Network network, IReadOnlyList<Measurement> meters)
    {
        var metered = meters.Select(meter => (meter.Kind, meter.Element)).ToHashSet();
        var generating = network.Generators.Where(generator => generator.InService).Select(generator => generator.Bus).ToHashSet();
        var statesLoads = network.Buses.Any(HasLoad);
        return from bus in network.Buses.Index()
               where statesLoads && !HasLoad(bus.Item) && !generating.Contains(bus.Item.Id) && bus.Item.Type == BusType.Load
               from kind in new[] { MeasurementKind.InjectionMw, MeasurementKind.InjectionMvar }
               where !metered.Contains((kind, bus.Index))
               select new Measurement(kind, bus.Index, 0, 0, MeasurementSource.Constraint);
    }

    /// <summary>The file's loads, outputs and voltage set points.</summary>
    public static IEnumerable<Measurement> Forecasts(Network network, IReadOnlyList<Measurement> meters)
    {
        double[] sigmas = [.. meters.Where(meter => meter.Kind != MeasurementKind.VoltagePu).Select(meter => meter.Sigma).Order()];
        var sigma = sigmas.Length > 0 ? ForecastSigmaFactor * sigmas[sigmas.Length / 2] : network.BaseMva;
        var generators = network.Generators.Where(generator => generator.InService).ToLookup(generator => generator.Bus);
        foreach (var (index, bus) in network.Buses.Index())
        {
            var own = generators[bus.Id];
            yield return Forecast(MeasurementKind.InjectionMw, own.Sum(generator => generator.OutputMw) - bus.LoadMw, sigma);
            yield return Forecast(MeasurementKind.InjectionMvar, own.Sum(generator => generator.OutputMvar) - bus.LoadMvar, sigma);
            if (own.LastOrDefault() is { } holding)
            {
                yield return Forecast(MeasurementKind.VoltagePu, holding.VoltageSetPu, VoltageSigmaPu);
            }

            Measurement Forecast(MeasurementKind kind, double value, double spread) =>
                new(kind, index, value, spread, MeasurementSource.Forecast);
        }
    }

    private static bool HasLoad(Bus bus) => bus.LoadMw != 0 || bus.LoadMvar != 0;
}
