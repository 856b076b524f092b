using System.Globalization;
using Tdrc.Cases;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.V1;

namespace Tdrc.Scada.Plans;

/// <summary>Which EMS is in charge, what it last reported, and the runs that operators have asked it for.</summary>
internal sealed class EmsDesk(GridCase grid, EmsAlarms alarms, Runs runs, PlanStore plans, Journal journal, Clocks clocks)
{
    /// <summary>After this much wall time without a check-in, another EMS may take the lease.</summary>
    public static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(10);

    private const string EmsGone = "The EMS stopped before it had a result. Ask again.";

    private readonly Lock _gate = new();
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

    public Runs Runs => runs;

    /// <summary>The EMS's own; while it does not say, those that it would take up from the plan in force.</summary>
    public RiskLevels RiskLevels => Status?.RiskLevels ?? LevelsOf(plans.InForce(PlanKind.DayAhead));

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
                runs.Fail(run => run.State == RunState.Running, EmsGone);
            }

            (_holder, _renewedAt, _status) = (instance, clocks.Wall.GetTimestamp(), status);
            alarms.Take(status.Conditions);
            foreach (var failure in status.RunFailures)
            {
                runs.Fail(run => run.Id == failure.RunId, failure.Cause);
            }

            runs.Start(receipt?.RequestIds ?? []);
            List<RunRequest> requests = [.. runs.All.Where(run => run.State == RunState.Waiting).Select(run => run.Request)];
            if (receipt is null)
            {
                runs.Start(requests.ConvertAll(request => request.Id));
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

    /// <summary>Gives up the runs of an EMS that has gone.</summary>
    public void Check()
    {
        lock (_gate)
        {
            runs.Fail(run => !IsHeld && run.State == RunState.Running, EmsGone);
        }
    }

    /// <summary>All that can be checked is checked now.</summary>
    public async Task<Run> RequestRunAsync(RunRequest request, CancellationToken cancellation)
    {
        Require(request.Kind is PlanKind.DayAhead or PlanKind.Redispatch, "The kind is day_ahead or redispatch.");
        Require(
            !request.HasGammaLsl || request.GammaLsl is > 0 and < 0.5, "The risk of shedding (gamma_lsl) lies between 0 and 0.5 (50%).");
        Require(
            !request.HasGammaWpcl || request.GammaWpcl is > 0 and < 0.5,
            "The risk of curtailment (gamma_wpcl) lies between 0 and 0.5 (50%).");
        Require(!request.HasBeta || request.Beta is >= 0 and <= 1, "The share of wind to make room for (beta) lies from 0 to 1.");
        Require(!request.HasAlpha || request.Alpha is > 0 and < 1, "The confidence (alpha) lies between 0 and 1.");
        Require(request.FromPlanId != 0 || !request.IsStudy, "A study needs the plan to solve again (from_plan_id).");
        if (request.FromPlanId != 0)
        {
            request = await CompleteReplayAsync(request, cancellation);
        }

        lock (_gate)
        {
            if (!IsHeld)
            {
                throw new RefusedException(Refusal.Unavailable, "No EMS is running.");
            }

            journal.Audit(
                request.RequestedBy, "plan.run", request.Kind == PlanKind.DayAhead ? "day-ahead" : "re-dispatch", request.ToString());
            return runs.Add(request);
        }
    }

    /// <summary>With both of its risk levels, so that it can be told from others.</summary>
    private async Task<RunRequest> CompleteReplayAsync(RunRequest request, CancellationToken cancellation)
    {
        var plan = await plans.GetAsync(request.FromPlanId, cancellation);
        if (request.Kind != PlanKind.DayAhead || plan.Inputs is null || plan.Outlook is null)
        {
            throw new RefusedException(Refusal.Invalid, "Only a day-ahead plan can be solved again, with the kind day_ahead.");
        }

        if (runs.All.Count(run => run.IsOpen && run.Request.FromPlanId != 0) >= Runs.MostOpenReplays)
        {
            throw new RefusedException(
                Refusal.Conflict, $"{Runs.MostOpenReplays} plans are waiting to be solved again. Let them finish first.");
        }

        return new RunRequest(request)
        {
            GammaLsl = request.HasGammaLsl ? request.GammaLsl : plan.Outlook.GammaLsl,
            GammaWpcl = request.HasGammaWpcl ? request.GammaWpcl : plan.Outlook.GammaWpcl,
        };
    }

    private RiskLevels LevelsOf(Plan? plan)
    {
        double Level(string key, double ofCase) => plan?.Inputs is { } inputs && inputs.OperatorKeys.Contains(key)
            && double.TryParse(inputs.Study.GetValueOrDefault(key), CultureInfo.InvariantCulture, out var set) ? set : ofCase;

        return new RiskLevels
        {
            GammaLsl = Level("gamma_lsl", grid.Settings.GammaLsl),
            GammaWpcl = Level("gamma_wpcl", grid.Settings.GammaWpcl),
            Beta = Level("beta", grid.Settings.Beta),
            Alpha = Level("alpha", grid.Settings.Alpha),
        };
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new RefusedException(Refusal.Invalid, otherwise);
        }
    }
}
