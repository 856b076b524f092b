using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>One snapshot as measurements of the network, and the way back from their results to the meters.</summary>
internal sealed class MeasurementSet
{
    /// <summary>
    /// While frequency moves, a unit's rotor gives or takes power that its meter may not show. This is its sigma, as a share of the
    /// unit's size, for each share of nominal frequency that is missing.
    /// </summary>
    private const double InertialShare = 3;

    private readonly GridCase _grid;
    private readonly Telemetry _telemetry;
    private readonly MeterErrors _errors;
    private readonly FaultyMeters _faulty;
    private readonly List<Measurement> _measurements = [];
    private readonly Dictionary<MeterId, int> _rowOfMeter = [];
    private readonly List<(BusInjection Injection, int Row)> _injections = [];
    private readonly List<MeterId> _absent = [];

    public MeasurementSet(GridCase grid, Telemetry telemetry, Expectations expectations, MeterErrors errors, FaultyMeters faulty)
    {
        _grid = grid;
        _telemetry = telemetry;
        _errors = errors;
        _faulty = faulty;
        AddMeters(MeterKind.BusVoltagePu, MeasurementKind.VoltagePu, telemetry.Buses.Count);
        AddMeters(MeterKind.BranchMw, MeasurementKind.FromMw, telemetry.Branches.Count);
        AddMeters(MeterKind.BranchMvar, MeasurementKind.FromMvar, telemetry.Branches.Count);

        var inertialMw = new double[telemetry.Buses.Count];
        foreach (var (index, unit) in grid.Units.Index().Where(unit => expectations.IsRunning(unit.Index)))
        {
            inertialMw[grid.Network.IndexOf(unit.Bus)] += InertialShare * Math.Abs(telemetry.FrequencySag) * unit.MaxMw;
        }

        AddInjections(MeasurementKind.InjectionMw, expectations.Active, inertialMw);
        AddInjections(MeasurementKind.InjectionMvar, expectations.Reactive, new double[inertialMw.Length]);
        _measurements.AddRange(expectations.Voltages);
    }

    public IReadOnlyList<Measurement> Measurements => _measurements;

    /// <summary>Of every meter that the case could have.</summary>
    public Dictionary<MeterId, MeterEstimate> EstimatesFrom(StateEstimate estimate)
    {
        var flow = estimate.Flow;
        Dictionary<MeterId, MeterEstimate> estimates = new(_measurements.Count);
        void Add(MeterKind kind, IEnumerable<double> values)
        {
            foreach (var (index, value) in values.Index())
            {
                var meter = new MeterId(kind, index);
                estimates[meter] = _rowOfMeter.TryGetValue(meter, out var row)
                    ? EstimateOf(estimate.Measurements[row])
                    : new MeterEstimate(value, _telemetry.Of(meter).Status);
            }
        }

        Add(MeterKind.BusVoltagePu, flow.VoltagePu);
        Add(MeterKind.BranchMw, flow.FromMw);
        Add(MeterKind.BranchMvar, flow.FromMvar);
        foreach (var (branch, isClosed) in estimate.BranchClosed.Index())
        {
            var status = _telemetry.Branches[branch].ReportsClosed is not { } reported
                ? (_telemetry.Branches[branch].Breaker.IsExcluded ? MeterStatus.Excluded : MeterStatus.Missing)
                : reported == isClosed ? MeterStatus.Used
                : MeterStatus.Rejected;
            estimates[new MeterId(MeterKind.BranchBreaker, branch)] = new MeterEstimate(isClosed ? 1 : 0, status);
        }

        _absent.ForEach(meter => estimates[meter] = new MeterEstimate(0, _telemetry.Of(meter).Status));
        foreach (var (injection, row) in _injections)
        {
            injection.ShareOut(estimate.Measurements[row], isLive: flow.VoltagePu[_measurements[row].Element] > 0, estimates);
        }

        return estimates;
    }

    private static MeterEstimate EstimateOf(MeasurementResult result) => result.Status switch
    {
        MeasurementStatus.Critical => new MeterEstimate(result.Estimate, MeterStatus.Critical),
        MeasurementStatus.Rejected => new MeterEstimate(result.Estimate, MeterStatus.Rejected, result.NormalisedResidual),
        _ => new MeterEstimate(result.Estimate, MeterStatus.Used, result.NormalisedResidual),
    };

    private void AddMeters(MeterKind meterKind, MeasurementKind kind, int count)
    {
        for (var index = 0; index < count; index++)
        {
            var meter = new MeterId(meterKind, index);
            var reading = _telemetry.Of(meter);
            if (reading.Good is { } value)
            {
                var source = _faulty.Has(meter) ? MeasurementSource.SuspectMeter : MeasurementSource.Meter;
                _rowOfMeter[meter] = _measurements.Count;
                _measurements.Add(new Measurement(kind, index, value, _errors.SigmaOf(meterKind, reading), source));
            }
        }
    }

    private void AddInjections(MeasurementKind kind, IEnumerable<Expectation> expectations, double[] unmeteredSigma)
    {
        InjectionPart[] parts = [.. expectations.Select(PartOf)];
        _absent.AddRange(parts.Where(part => part.IsAbsent).Select(part => part.Expectation.Meter));
        var byBus = parts.Where(part => !part.IsAbsent).ToLookup(part => part.Expectation.Bus);
        for (var bus = 0; bus < _grid.Network.Buses.Count; bus++)
        {
            var injection = new BusInjection(kind, bus, [.. byBus[bus]], unmeteredSigma[bus]);
            _injections.Add((injection, _measurements.Count));
            _measurements.Add(injection.Measurement);
            if (injection.Forecast is { } forecast)
            {
                _measurements.Add(forecast);
            }
        }
    }

    private InjectionPart PartOf(Expectation expectation)
    {
        var reading = _telemetry.Of(expectation.Meter);
        return new InjectionPart(expectation, reading, _errors.SigmaOf(expectation.Meter.Kind, reading), _faulty.Has(expectation.Meter));
    }
}
