using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// Solves stored plans again from their own inputs, one at a time and in the background. They rest on an earlier state of the grid, so
/// they are only proposed.
/// </summary>
internal sealed class Replays(GridCase grid, OperatingSettings settings, IScada scada, ControlLoop loop, Outbox outbox)
{
    /// <summary>Completes when all that were asked for have ended.</summary>
    public Task Solving { get; private set; } = Task.CompletedTask;

    public void Ask(RunRequest request, DateTimeOffset now, CancellationToken stopping) =>
        Solving = RunAfterAsync(Solving, request, now, stopping);

    private async Task RunAfterAsync(Task earlier, RunRequest request, DateTimeOffset now, CancellationToken stopping)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        try
        {
            outbox.Add(
                await SolveAsync(await scada.GetPlanAsync(request.FromPlanId, stopping), RunRequests.Overrides(request), now, stopping));
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            if (fault is not (InputException or RpcException or TimeoutException))
            {
                loop.Journal.Note("day-ahead solve", fault);
            }

            var cause = fault is RpcException call ? call.Status.Detail : fault.Message;
            loop.Conditions.Report(
                ConditionSource.Request, Condition.Warning("request", $"Plan {request.FromPlanId} was not solved again: {cause}"));
        }
    }

    private async Task<Plan> SolveAsync(Plan stored, IReadOnlyList<string> overrides, DateTimeOffset now, CancellationToken stopping)
    {
        var source = $"plan {stored.Id}";
        var problem = StoredInputs.Read(grid, stored, source);
        problem = problem with { Settings = StudyKeys.Apply(problem.Settings, overrides, source) };
        var result = await Dispatcher.SolveAsync(problem, PlanSolver.Options(settings, stored.Inputs.Gap, loop.Journal), stopping);
        if (result.Schedule is null)
        {
            throw new TimeoutException("the solve ran out of time with no schedule");
        }

        var draft = new Plan
        {
            Kind = PlanKind.DayAhead,
            State = PlanState.Proposed,
            Reason = $"{source} again",
            MadeMs = now.ToUnixTimeMilliseconds(),
            StartMs = stored.StartMs,
            PeriodMinutes = stored.PeriodMinutes,
            Outlook = stored.Outlook,
            Inputs = stored.Inputs.Clone(),
        };
        draft.Inputs.Study.MergeFrom(StudyKeys.Values(problem.Settings).ToDictionary());
        return PlanMessages.Solved(draft, problem, result, new Operation(problem, result, [], []).Breaches);
    }
}
