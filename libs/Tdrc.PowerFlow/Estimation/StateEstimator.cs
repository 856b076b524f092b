using System.Collections.Immutable;
using Tdrc.Cases;
using static System.Runtime.InteropServices.ImmutableCollectionsMarshal;

namespace Tdrc.PowerFlow;

public sealed record EstimatorOptions
{
    /// <summary>The chance that a set of sound meters, with errors as their sigmas say, fails a test.</summary>
    public double FalseAlarmRate { get; init; } = 0.01;

    /// <summary>False keeps every measurement and every status, and only tests them.</summary>
    public bool RejectsBadData { get; init; } = true;

    /// <summary>The search for bad data gives up after this share of the measurements, or after five if that is more.</summary>
    public double MostRejectedShare { get; init; } = 0.2;
}

/// <summary>
/// Weighted least squares on the AC model, with observability analysis and the search for bad meters and wrong breaker statuses. Build it
/// once for a network and estimate many times, on any topology, from one thread at a time. A result depends only on the arguments.
/// </summary>
public sealed class StateEstimator
{
    /// <summary>A smaller sigma would cost the normal equations more digits than it could add.</summary>
    private const double LeastSigmaPu = 1e-7;

    private readonly Network _network;
    private readonly EstimatorOptions _options;
    private readonly MeterSites _sites;
    private readonly Fitter _fitter;
    private MeasurementModel? _model;

    /// <summary>Used again, as on a large network a new one costs as much as a step of the solver.</summary>
    private Row[] _rows = [];

    public StateEstimator(Network network, EstimatorOptions? options = null)
    {
        _network = network;
        _options = options ?? new EstimatorOptions();
        if (_options.FalseAlarmRate is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(options), "The false-alarm rate must lie between 0 and 1.");
        }

        _sites = new MeterSites(network);
        _fitter = new Fitter(_sites);
    }

    /// <param name="branchClosed">If left out, branches are as in the network.</param>
    /// <param name="previous">An earlier estimate to start from.</param>
    /// <exception cref="InputException">A closed branch has no impedance.</exception>
    public StateEstimate Estimate(
        IReadOnlyList<Measurement> measurements, IReadOnlyList<bool>? branchClosed = null, StateEstimate? previous = null,
        CancellationToken cancellation = default)
    {
        bool[] closed = [.. branchClosed ?? _network.Branches.Select(branch => branch.InService)];
        ArgumentOutOfRangeException.ThrowIfNotEqual(closed.Length, _network.Branches.Count, nameof(branchClosed));
        if (_model?.Closed.SequenceEqual(closed) != true)
        {
            _model = new MeasurementModel(_network, _sites, closed);
        }

        Pair[]? start = previous is { IsConsistent: true, Flow: var flow } && previous.BranchClosed.SequenceEqual(closed)
            ? [.. flow.AngleRad.Select((angle, bus) => new Pair(angle, flow.VoltagePu[bus]))]
            : null;
        Array.Resize(ref _rows, measurements.Count);
        for (var index = 0; index < _rows.Length; index++)
        {
            _rows[index] = RowOf(measurements[index]);
        }

        var search = new BadDataSearch(_network, _options, _fitter, _model, _rows, start);
        search.Run(cancellation);

        var fit = search.Fit;
        return new StateEstimate
        {
            Flow = FlowOf(fit),
            InjectionMw = Powers(fit.Active, _sites.Injection(0), _sites.BusCount),
            InjectionMvar = Powers(fit.Reactive, _sites.Injection(0), _sites.BusCount),
            Measurements = ResultsOf(search, measurements),
            Objective = fit.Objective,
            InitialObjective = search.InitialObjective,
            DegreesOfFreedom = fit.DegreesOfFreedom,
            IsConsistent = search.IsConsistent,
            Suspects = [.. search.Suspects],
            UnobservableBuses = [.. Enumerable.Range(0, _sites.BusCount)
                .Where(bus => !fit.Observability.IsObservable[bus] && fit.Energisation.Of(bus) != IslandState.Dead)],
            BranchClosed = [.. fit.Model.Closed],
            CorrectedBranches = [.. search.CorrectedBranches.Order()],
        };
    }

    private double BaseOf(MeasurementKind kind) => kind == MeasurementKind.VoltagePu ? 1 : _network.BaseMva;

    private Row RowOf(Measurement measurement)
    {
        var (kind, element, value, sigma, source) = measurement;
        var count = measurement.IsOfBranch ? _network.Branches.Count : _sites.BusCount;
        if (element < 0 || element >= count || !double.IsFinite(value) || !(sigma > 0 || source == MeasurementSource.Constraint))
        {
            throw new ArgumentException($"{measurement} needs an element of the network, a finite value and a sigma above 0.");
        }

        return new Row(_sites.QuantityOf(kind, element), value / BaseOf(kind), Math.Max(LeastSigmaPu, sigma / BaseOf(kind)), source);
    }

    private ImmutableArray<MeasurementResult> ResultsOf(BadDataSearch search, IReadOnlyList<Measurement> measurements)
    {
        var results = search.Fit.Results;
        for (var index = 0; index < results.Length; index++)
        {
            var (result, unit) = (results[index], BaseOf(measurements[index].Kind));
            results[index] = result with { Estimate = result.Estimate * unit, EstimateSigma = result.EstimateSigma * unit };
        }

        foreach (var (index, residual) in search.Rejections)
        {
            results[index] = results[index] with { NormalisedResidual = residual };
        }

        return AsImmutableArray(results);
    }

    private ImmutableArray<double> Powers(double[] bySitePu, int firstSite, int count) =>
        AsImmutableArray(Array.ConvertAll(bySitePu[firstSite..(firstSite + count)], pu => pu * _network.BaseMva));

    /// <summary>Each island's reference bus gets the angle that it has in the network, as in a power flow.</summary>
    private double AngleOf(Fit fit, int bus)
    {
        if (fit.State[bus].Second == 0)
        {
            return 0;
        }

        var reference = fit.Model.Islands.ReferenceBuses[fit.Model.Islands.IslandOf(bus)];
        return fit.State[bus].First - fit.State[reference].First + double.DegreesToRadians(_network.Buses[reference].AngleDeg);
    }

    private FlowResult FlowOf(Fit fit)
    {
        var branches = _network.Branches;
        var fromMw = Powers(fit.Active, _sites.FromEnd(0), branches.Count);
        var fromMvar = Powers(fit.Reactive, _sites.FromEnd(0), branches.Count);
        var toMw = Powers(fit.Active, _sites.ToEnd(0), branches.Count);
        var toMvar = Powers(fit.Reactive, _sites.ToEnd(0), branches.Count);
        var loading = new double[branches.Count];
        double[] lossesMw = [.. fit.State.Select((voltage, bus) => _network.Buses[bus].ShuntMw * voltage.Second * voltage.Second)];
        for (var index = 0; index < branches.Count; index++)
        {
            loading[index] =
                FlowResult.HeavierEndMva(fromMw[index], fromMvar[index], toMw[index], toMvar[index]) / branches[index].RatingMw;
            lossesMw[_sites.BusOf(_sites.FromEnd(index))] += (fromMw[index] + toMw[index]) / 2;
            lossesMw[_sites.BusOf(_sites.ToEnd(index))] += (fromMw[index] + toMw[index]) / 2;
        }

        var none = AsImmutableArray(new double[_sites.BusCount]);
        return new FlowResult
        {
            Status = !fit.Converged ? FlowStatus.NotConverged
                : fit.State.Any(voltage => voltage.Second > 0) ? FlowStatus.Converged
                : FlowStatus.NoSource,
            Iterations = fit.Iterations,
            VoltagePu = [.. fit.State.Select(voltage => voltage.Second)],
            AngleRad = [.. fit.State.Select((_, bus) => AngleOf(fit, bus))],
            SlackMw = none,
            ControlMvar = none,
            Limits = AsImmutableArray(new ReactiveLimit[_sites.BusCount]),
            BusLossesMw = AsImmutableArray(lossesMw),
            FromMw = fromMw,
            FromMvar = fromMvar,
            ToMw = toMw,
            ToMvar = toMvar,
            Loading = AsImmutableArray(loading),
        };
    }
}
