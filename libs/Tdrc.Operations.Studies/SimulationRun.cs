using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>The lockstep loop: the grid moves one step, and then stands still for as long as the EMS needs.</summary>
/// <param name="Scenario">The clock also stops just after each of these.</param>
internal sealed record SimulationRun(DateTimeOffset Start, DateTimeOffset End, TimeSpan Step, IReadOnlyList<ScheduledDisturbance> Scenario)
{
    /// <summary>The time that news of a disturbance takes to reach a running EMS.</summary>
    private static readonly TimeSpan Notice = TimeSpan.FromSeconds(2);

    public async Task<RunLog> RunAsync(ILockstepPlatform platform, Action<DateTimeOffset> progress, CancellationToken cancellation)
    {
        var log = new RunLog { NominalHz = platform.Read(simulator => simulator.Options.NominalHz) };
        var now = Start;
        PlanRecord? dayAhead = null;
        platform.Journal.Decided += decision =>
        {
            log.Redispatches.Add(decision.Took);
            log.PolicyFaults += decision.PolicyFault is null ? 0 : 1;
        };
        platform.Journal.OrdersAnswered += outcomes =>
        {
            log.Commands.AddRange(outcomes);
            log.Starts.AddRange(outcomes.Where(outcome => outcome is { IsConfirmed: true, Order: { Kind: OrderKind.UnitRun, Value: 1 } })
                .Select(outcome => (now, outcome.Order.Index)));
        };
        platform.Journal.Observed += observation => log.Estimator.Note(observation.Estimation);
        platform.Journal.ConditionRaised += condition => log.Alarms.Add((now, condition));
        platform.Journal.PlanMade += plan =>
        {
            log.Plans.Add(PlanRecord.Of(plan));
            if (!plan.IsProposed && plan.From.Time.UtcDateTime.Date != dayAhead?.Announcement.Made.UtcDateTime.Date)
            {
                dayAhead = log.Plans[^1];
            }
        };

        platform.Schedule(Scenario);
        foreach (var time in Stops())
        {
            now = time;
            await platform.AdvanceAsync(now, cancellation);
            log.Events.AddRange(platform.TakeEvents());
            log.Steps.Add(platform.Read(simulator => StepOf(simulator, dayAhead)));
            if (now < End)
            {
                await platform.SettleAsync(cancellation);
            }

            progress(now);
        }

        log.Totals = platform.Read(simulator => simulator.Totals);
        log.SamplesStored = await platform.CountStoredSamplesAsync(cancellation);
        return log;
    }

    /// <summary>Steps count from midnight, so that they meet each quarter of an hour whatever the start.</summary>
    private SortedSet<DateTimeOffset> Stops()
    {
        SortedSet<DateTimeOffset> stops = [Start, End];
        for (var time = Start.AddTicks(-(Start.UtcTicks % Step.Ticks)); time < End; time += Step)
        {
            stops.Add(time);
        }

        // A step at the very instant of a disturbance would let the EMS answer it before it has had any effect.
        DateTimeOffset[] onsets = [.. Scenario.Select(scheduled => DateTimeOffset.FromUnixTimeSeconds(scheduled.Time.ToUnixTimeSeconds()))];
        stops.ExceptWith(onsets.Where(onset => onset != Start && onset != End));
        stops.UnionWith(onsets.Select(onset => onset + Notice));
        return stops.GetViewBetween(Start, End);
    }

    private static RunStep StepOf(GridSimulator simulator, PlanRecord? plan)
    {
        var truth = simulator.Truth();
        return new RunStep(
            truth.Time,
            simulator.TakeFrequencyRange(),
            truth.LoadMw,
            truth.ShedMw,
            truth.GenerationMw,
            truth.WindMw,
            truth.WindAvailableMw,
            truth.Branches.Select(branch => branch.Loading).DefaultIfEmpty().Max(),
            [.. truth.Units.Select(unit => unit.State is UnitRunState.Starting or UnitRunState.On)],
            plan)
        {
            StorageMw = truth.StorageMw,
            StoredMwh = truth.StoredMwh,
        };
    }
}
