using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.V1;

namespace Tdrc.Scada.Plans;

/// <summary>Which EMS is in charge, what it last reported, and the runs that operators have asked it for.</summary>
internal sealed class EmsDesk(AlarmList alarms, Journal journal, Clocks clocks)
{
    /// <summary>After this much wall time without a check-in, another EMS may take the lease.</summary>
    public static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private readonly List<RunRequest> _requests = [];
    private string? _holder;
    private long _renewedAt;
    private EmsStatus? _status;

    /// <summary>Null while no EMS is checking in.</summary>
    public EmsStatus? Status
    {
        get
        {
            lock (_gate)
            {
                return IsHeld ? _status : null;
            }
        }
    }

    private bool IsHeld => _holder is not null && clocks.Wall.GetElapsedTime(_renewedAt) <= LeaseTime;

    /// <param name="receipt">With one, a request waits until it is named there, so that a lost reply does not lose it.</param>
    /// <returns>The waiting requests, or null if another instance holds the lease.</returns>
    public List<RunRequest>? CheckIn(string instance, EmsStatus status, RequestReceipt? receipt = null)
    {
        if (!OutsideText.IsName(instance))
        {
            throw new RefusedException(Refusal.Invalid, "Name the instance.");
        }

        lock (_gate)
        {
            if (instance != _holder)
            {
                if (IsHeld)
                {
                    return null;
                }

                journal.Audit(CommandSender.Ems, "lease.take", instance);
            }

            (_holder, _renewedAt, _status) = (instance, clocks.Wall.GetTimestamp(), status);
            alarms.Reconcile("ems.", [.. status.Conditions.Select(condition => new Condition(
                $"ems.{OutsideText.Clean(condition.Key, OutsideText.MaxNameLength)}",
                condition.Urgent ? Priority.High : Priority.Low,
                condition.Message))]);
            _requests.RemoveAll(request => receipt?.RequestIds.Contains(request.Id) == true);
            List<RunRequest> requests = [.. _requests];
            if (receipt is null)
            {
                _requests.Clear();
            }

            return requests;
        }
    }

    public void CheckOut(string instance)
    {
        lock (_gate)
        {
            _holder = _holder == instance ? null : _holder;
        }
    }

    /// <summary>
    /// Starts <paramref name="act"/> only for the holder, and lets nobody take the lease meanwhile. A holder that is late keeps its
    /// rights until another has taken them.
    /// </summary>
    public T Fenced<T>(string instance, Func<T> act)
    {
        lock (_gate)
        {
            return instance == _holder ? act() : throw new RefusedException(Refusal.Conflict, "This instance does not hold the lease.");
        }
    }

    /// <summary>A later request replaces a waiting one of its kind.</summary>
    public void RequestRun(RunRequest request)
    {
        Require(request.Kind is PlanKind.DayAhead or PlanKind.Redispatch, "The kind is day_ahead or redispatch.");
        Require(!request.HasGammaLsl || request.GammaLsl is > 0 and < 0.5, "The risk of shedding (gamma_lsl) lies between 0 and 0.5.");
        Require(
            !request.HasGammaWpcl || request.GammaWpcl is > 0 and < 0.5, "The risk of curtailment (gamma_wpcl) lies between 0 and 0.5.");
        Require(!request.HasBeta || request.Beta is >= 0 and <= 1, "The share of wind to make room for (beta) lies from 0 to 1.");
        Require(!request.HasAlpha || request.Alpha is > 0 and < 1, "The confidence (alpha) lies between 0 and 1.");
        lock (_gate)
        {
            if (!IsHeld)
            {
                throw new RefusedException(Refusal.Unavailable, "No EMS is running.");
            }

            journal.Audit(
                request.RequestedBy, "plan.run", request.Kind == PlanKind.DayAhead ? "day-ahead" : "re-dispatch", request.ToString());
            _requests.RemoveAll(waiting => waiting.Kind == request.Kind);
            _requests.Add(new RunRequest(request) { Id = Guid.NewGuid().ToString("N") });
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new RefusedException(Refusal.Invalid, otherwise);
        }
    }
}
