using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>Telemetry to estimates. It remembers the faulty meters and the breakers' states, so show it every snapshot, in order.</summary>
internal sealed class Estimator(GridCase grid, OperatingSettings settings, Journal journal)
{
    /// <summary>More bad meters than this at once are rather a wrong model, or a snapshot taken in the middle of a disturbance.</summary>
    private const double MostRejectedShare = 0.03;

    private readonly Lazy<StateEstimator> _solver = new(() => new(grid.Network, new() { MostRejectedShare = MostRejectedShare }));
    private readonly FaultyMeters _faulty = new(grid);

    // By branch: what the EMS last took it to be, and what its contact then showed.
    private readonly bool[] _closed = [.. grid.Network.Branches.Select(branch => branch.InService)];
    private readonly bool?[] _reportedClosed = new bool?[grid.Network.Branches.Count];
    private Estimation? _lastSolved;
    private DateTimeOffset? _failingSince;

    public Estimation Estimate(Telemetry telemetry, CancellationToken cancellation)
    {
        var expectations = new Expectations(grid, telemetry, _lastSolved);
        if (!settings.Estimator)
        {
            return new Estimation(EstimatorStatus.Off, WithoutWrongMeters(telemetry, expectations));
        }

        ReadBreakers(telemetry);
        if (!telemetry.Buses.Any(bus => bus.VoltagePu.IsGood))
        {
            return Fail(telemetry, expectations, "no voltage is measured");
        }

        try
        {
            var set = new MeasurementSet(grid, telemetry, expectations, new MeterErrors(settings.MeterError), _faulty);
            var estimate = _solver.Value.Estimate(set.Measurements, _closed, _lastSolved?.Network, cancellation);
            return estimate.IsConsistent ? Accept(telemetry, estimate, set.EstimatesFrom(estimate))
                : estimate.Flow.Converged ? Fail(telemetry, expectations, "too many meters disagree with the network's model")
                : Fail(telemetry, expectations, "no state fits the meters");
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            if (_failingSince is null)
            {
                journal.Note("state estimate", fault);
            }

            return Fail(telemetry, expectations, fault.Message.TrimEnd('.'));
        }
    }

    // A contact with an alarm is not believed again until it moves, since a branch that carries nothing would never contradict it.
    private void ReadBreakers(Telemetry telemetry)
    {
        for (var branch = 0; branch < _closed.Length; branch++)
        {
            var reported = telemetry.Branches[branch].ReportsClosed;
            if (reported is { } isClosed && (reported != _reportedClosed[branch] || !_faulty.Has(new(MeterKind.BranchBreaker, branch))))
            {
                _closed[branch] = isClosed;
            }

            _reportedClosed[branch] = reported;
        }
    }

    private Estimation Accept(Telemetry telemetry, StateEstimate estimate, Dictionary<MeterId, MeterEstimate> meters)
    {
        var rejected = meters.Where(meter => meter.Value.Status == MeterStatus.Rejected)
            .ToDictionary(meter => meter.Key, meter => meter.Value.Value);
        _faulty.Note(telemetry, rejected);
        _failingSince = null;
        estimate.BranchClosed.CopyTo(_closed);

        // The estimate takes an excluded meter's place in full. What is cut off stays unseen, and so gets no orders.
        var estimated =
            telemetry.WithEach((id, meter) => meter with { Estimate = meters[id].Value, IsGood = meter.IsGood || meter.IsExcluded });
        return _lastSolved = new Estimation(EstimatorStatus.Solved, estimated)
        {
            Network = estimate,
            Meters = meters,
            Rejected = [.. rejected.Keys],
            Faulty = _faulty.All,
            Conditions = [.. _faulty.Conditions],
        };
    }

    private Estimation Fail(Telemetry telemetry, Expectations expectations, string cause)
    {
        _failingSince ??= telemetry.Time;
        Condition[] failure = telemetry.Time < _failingSince + FaultyMeters.RaiseDelay ? []
            : [Condition.Warning("estimator", $"The state cannot be estimated: {cause}. The EMS works from the meters as they are.")];
        return new Estimation(EstimatorStatus.Failed, WithoutWrongMeters(telemetry, expectations))
        {
            Failure = cause,
            Faulty = _faulty.All,
            Conditions = [.. failure, .. _faulty.Conditions],
        };
    }

    /// <summary>Faulty and excluded meters become unseen ones, whose last value is what is expected of them.</summary>
    private Telemetry WithoutWrongMeters(Telemetry telemetry, Expectations expectations)
    {
        var expected = expectations.Active.ToDictionary(each => each.Meter, each => (double?)each.Expected);
        return telemetry.WithEach((id, meter) =>
            !meter.IsExcluded && !_faulty.Has(id) ? meter
            : id.Kind == MeterKind.BranchBreaker && _faulty.Has(id) ? meter with { Estimate = _closed[id.Index] ? 1 : 0 }
            : meter with { Last = expected.GetValueOrDefault(id), IsGood = false });
    }
}
