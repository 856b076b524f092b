using Google.Protobuf.Collections;
using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// Solves stored plans again from their own inputs, one at a time and in the background. They rest on an earlier state of the grid, so
/// they are only proposed, or kept as studies.
/// </summary>
internal sealed class Replays(
    GridCase grid, OperatingSettings settings, IScada scada, IOutlooks outlooks, ControlLoop loop, Outbox outbox, RunOutcomes outcomes)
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
            outbox.Add(await SolveAsync(await scada.GetPlanAsync(request.FromPlanId, stopping), request, now, stopping));
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            if (fault is not (InputException or RpcException or TimeoutException or NoOutlookException))
            {
                loop.Journal.Note("day-ahead solve", fault);
            }

            var cause = $"Plan {request.FromPlanId} was not solved again: " + fault switch
            {
                RpcException call => call.Status.Detail,
                NoOutlookException => $"other risk levels need the forecast service, which gives no band: {fault.Message}",
                _ => fault.Message,
            };
            loop.Conditions.Report(ConditionSource.Request, Condition.Warning("request", cause));
            outcomes.Fail([request.Id], cause);
        }
    }

    private async Task<Plan> SolveAsync(Plan stored, RunRequest request, DateTimeOffset now, CancellationToken stopping)
    {
        var source = $"plan {stored.Id}";
        var problem = StoredInputs.Read(grid, stored, source);
        problem = problem with { Settings = StudyKeys.Apply(problem.Settings, RunRequests.Overrides(request), source) };
        problem = problem with { Outlook = await BandLevels.OutlookForAsync(problem, outlooks, now, stopping) };
        var result = await Dispatcher.SolveAsync(problem, PlanSolver.Options(settings, stored.Inputs.Gap, loop.Journal), stopping);
        if (result.Schedule is null)
        {
            throw new TimeoutException("the solve ran out of time with no schedule");
        }

        var band = problem.Outlook.Band!;
        var draft = new Plan
        {
            Kind = PlanKind.DayAhead,
            State = request.IsStudy ? PlanState.Study : PlanState.Proposed,
            Reason = $"{source} again",
            MadeMs = now.ToUnixTimeMilliseconds(),
            StartMs = stored.StartMs,
            PeriodMinutes = stored.PeriodMinutes,
            Outlook = new WindOutlook(stored.Outlook) { GammaLsl = band.GammaLsl, GammaWpcl = band.GammaWpcl },
            Inputs = stored.Inputs.Clone(),
            RunIds = { request.Id },
        };
        Replace(draft.Outlook.LowMw, band.LowMw);
        Replace(draft.Outlook.HighMw, band.HighMw);
        var changed = StudyKeys.Values(problem.Settings)
            .Where(key => stored.Inputs.Study.GetValueOrDefault(key.Key, key.Value) != key.Value);
        Replace(draft.Inputs.OperatorKeys, stored.Inputs.OperatorKeys.Union(changed.Select(key => key.Key)));
        draft.Inputs.Study.MergeFrom(StudyKeys.Values(problem.Settings).ToDictionary());
        var operation = new Operation(problem, result, [], []);
        return PlanMessages.Solved(draft, operation, operation.Breaches);
    }

    private static void Replace<T>(RepeatedField<T> field, IEnumerable<T> values)
    {
        field.Clear();
        field.Add(values);
    }
}
