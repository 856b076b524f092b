using System.Collections.Concurrent;
using Google.Protobuf;
using Microsoft.EntityFrameworkCore;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada.Plans;

/// <summary>The EMS's plans. Of each kind at most one is in force and one is proposed; those are also held in memory.</summary>
internal sealed class PlanStore(Database database, Runs runs, Journal journal) : IDisposable
{
    private readonly SemaphoreSlim _writing = new(1);
    private readonly ConcurrentDictionary<(PlanKind, PlanState), Plan> _current = [];

    public Plan? InForce(PlanKind kind) => _current.GetValueOrDefault((kind, PlanState.InForce));

    public Plan? Proposed(PlanKind kind) => _current.GetValueOrDefault((kind, PlanState.Proposed));

    public async Task RestoreAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        foreach (var row in await db.Plans.Where(row => row.State == PlanState.InForce || row.State == PlanState.Proposed)
            .ToListAsync(cancellation))
        {
            _current[(row.Kind, row.State)] = row.ToPlan();
        }
    }

    public async Task<long> StoreAsync(Plan plan, CancellationToken cancellation)
    {
        if (plan.Kind is not (PlanKind.DayAhead or PlanKind.Redispatch)
            || plan.State is not (PlanState.Proposed or PlanState.InForce or PlanState.Study))
        {
            throw new RefusedException(Refusal.Invalid, "A plan needs a kind, and is stored as proposed, in force or a study.");
        }

        double? cost = double.IsFinite(plan.TotalCost) ? plan.TotalCost : null;
        var row = new PlanRow(plan.Kind, plan.MadeMs, plan.StartMs, OutsideText.Clean(plan.Reason), cost, plan.ToByteArray());
        if (plan.State == PlanState.Study)
        {
            await using var db = database.Open();
            row.State = plan.State;
            db.Plans.Add(row);
            await db.SaveChangesAsync(cancellation);
        }
        else
        {
            await MoveAsync(db => Task.FromResult(db.Plans.Add(row).Entity), plan.State, cancellation);
        }

        runs.Answer(plan.RunIds, row.Id);
        return row.Id;
    }

    /// <summary>Puts a proposed plan in force, or rejects it.</summary>
    public Task DecideAsync(string actor, long id, bool approve, CancellationToken cancellation) => MoveAsync(
        async db =>
        {
            var row = await db.Plans.FindAsync([id], cancellation) ?? throw NotFound(id);
            if (row.State != PlanState.Proposed)
            {
                throw new RefusedException(Refusal.Conflict, $"Plan {id} is not waiting for approval.");
            }

            journal.Audit(actor, approve ? "plan.approve" : "plan.reject", $"plan {id}");
            return row;
        },
        approve ? PlanState.InForce : PlanState.Rejected,
        cancellation);

    public async Task<Plan> GetAsync(long id, CancellationToken cancellation)
    {
        if (_current.Values.FirstOrDefault(plan => plan.Id == id) is { } current)
        {
            return current;
        }

        await using var db = database.Open();
        return (await db.Plans.FindAsync([id], cancellation))?.ToPlan() ?? throw NotFound(id);
    }

    /// <summary>The last re-dispatch that was made by this time; null if there is none.</summary>
    public async Task<Plan?> RedispatchAtAsync(long timeMs, CancellationToken cancellation)
    {
        // A time that is typed has no seconds, and means its whole minute.
        const long MinuteMs = 60_000;
        await using var db = database.Open();
        var row = await db.Plans.Where(row => row.Kind == PlanKind.Redispatch && row.StartMs <= timeMs && row.MadeMs < timeMs + MinuteMs)
            .OrderByDescending(row => row.Id).FirstOrDefaultAsync(cancellation);
        return row?.ToPlan();
    }

    /// <summary>Newest first, from the plan after the one given.</summary>
    public async Task<List<PlanSummary>> ListAsync(PlanKind? kind, long? after, int limit, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Plans.Where(row => (kind == null || row.Kind == kind) && (after == null || row.Id < after))
            .OrderByDescending(row => row.Id).Take(limit)
            .Select(row => new PlanSummary(row.Id, row.Kind, row.State, row.MadeMs, row.StartMs, row.Reason, row.TotalCost))
            .ToListAsync(cancellation);
    }

    /// <summary>Drops the superseded re-dispatches and hourly plans. Each day's first plan stays, as do those made for a reason.</summary>
    public async Task DropRedispatchesBeforeAsync(long timeMs, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await db.Plans.Where(row => row.State == PlanState.Superseded && row.MadeMs < timeMs)
            .Where(row => row.Kind == PlanKind.Redispatch || row.Reason == "rolling")
            .ExecuteDeleteAsync(cancellation);
    }

    public void Dispose() => _writing.Dispose();

    private static RefusedException NotFound(long id) => new(Refusal.NotFound, $"There is no plan {id}.");

    /// <summary>A plan that takes effect also supersedes the proposal before it, which was made for a grid that has moved on.</summary>
    private async Task MoveAsync(Func<ScadaDb, Task<PlanRow>> find, PlanState state, CancellationToken cancellation)
    {
        await _writing.WaitAsync(cancellation);
        try
        {
            await using var db = database.Open();
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            var row = await find(db);
            var takesEffect = state == PlanState.InForce;
            await db.Plans
                .Where(old => old.Kind == row.Kind && old.Id != row.Id)
                .Where(old => old.State == PlanState.Proposed || (takesEffect && old.State == PlanState.InForce))
                .ExecuteUpdateAsync(old => old.SetProperty(each => each.State, PlanState.Superseded), cancellation);
            row.State = state;
            await db.SaveChangesAsync(cancellation);
            await transaction.CommitAsync(CancellationToken.None);
            _current.TryRemove((row.Kind, PlanState.Proposed), out _);
            if (state != PlanState.Rejected)
            {
                _current[(row.Kind, state)] = row.ToPlan();
            }
        }
        finally
        {
            _writing.Release();
        }
    }
}
