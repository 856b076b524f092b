using System.Collections.Concurrent;
using Grpc.Core;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Plans on their way to SCADA's database, in order. They are stored in the background, so that no order waits for one.</summary>
internal sealed class Outbox(IScada scada, Conditions conditions)
{
    /// <summary>About two days of plans and re-dispatches. Beyond that the oldest are dropped.</summary>
    private const int MostWaiting = 250;

    private readonly ConcurrentQueue<Plan> _waiting = [];
    private long _lastIdInForce;

    public event Action<Plan>? Stored;

    /// <summary>Completes when the attempt under way has ended.</summary>
    public Task Storing { get; private set; } = Task.CompletedTask;

    /// <summary>Whether a day-ahead plan that SCADA names as in force is this instance's own, or is older than its own.</summary>
    public bool Supersedes(long planId) => _waiting.Any(IsDayAheadInForce) || planId <= Interlocked.Read(ref _lastIdInForce);

    public void Add(Plan plan) => _waiting.Enqueue(plan);

    /// <summary>For a standby, whose plans SCADA would refuse.</summary>
    public void Clear()
    {
        _waiting.Clear();
        Interlocked.Exchange(ref _lastIdInForce, 0);
        conditions.Report(ConditionSource.Storage);
    }

    /// <summary>Begins an attempt, unless one is under way.</summary>
    public void Flush(CancellationToken stopping)
    {
        if (Storing.IsCompleted && !_waiting.IsEmpty)
        {
            Storing = Task.Run(() => StoreAllAsync(stopping), stopping);
        }
    }

    private static bool IsDayAheadInForce(Plan plan) => plan is { Kind: PlanKind.DayAhead, State: PlanState.InForce };

    private async Task StoreAllAsync(CancellationToken stopping)
    {
        while (_waiting.Count > MostWaiting)
        {
            _waiting.TryDequeue(out _);
        }

        try
        {
            while (_waiting.TryPeek(out var plan))
            {
                plan.Id = await scada.StorePlanAsync(plan, stopping);
                if (IsDayAheadInForce(plan))
                {
                    Interlocked.Exchange(ref _lastIdInForce, plan.Id);
                }

                _waiting.TryDequeue(out _);
                Stored?.Invoke(plan);
            }

            conditions.Report(ConditionSource.Storage);
        }
        catch (RpcException fault) when (!stopping.IsCancellationRequested)
        {
            conditions.Report(ConditionSource.Storage, Condition.Warning(
                "storage", $"Plans cannot be stored, so the pages show old ones. Dispatch goes on with the new: {fault.Status.Detail}"));
        }
    }
}
