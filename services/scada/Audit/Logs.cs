using Microsoft.EntityFrameworkCore;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Control;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada.Audit;

/// <summary>Reads what the journal has stored, newest first, from the row after the one given.</summary>
internal sealed class Logs(Database database, Journal journal)
{
    public Task<List<AuditEntry>> AuditAsync(
        string? actor, string? action, bool peopleOnly, long? after, int limit, CancellationToken cancellation) =>
        ReadAsync(
            db => db.Audit
                .Where(row =>
                    (after == null || row.Id < after) && (actor == null || row.Actor == actor) && (action == null || row.Action == action))
                .Where(row => !peopleOnly || row.Actor != CommandSender.Ems)
                .OrderByDescending(row => row.Id).Take(limit),
            cancellation);

    public Task<List<CommandRecord>> CommandsAsync(string? tag, bool peopleOnly, long? after, int limit, CancellationToken cancellation) =>
        ReadAsync(
            db => db.Commands.Where(row => (after == null || row.Number < after) && (tag == null || row.Tag == tag))
                .Where(row => !peopleOnly || row.Issuer != CommandSender.Ems)
                .OrderByDescending(row => row.Number).Take(limit),
            cancellation);

    public async Task<CommandRecord?> CommandAsync(string id, CancellationToken cancellation) =>
        (await ReadAsync(db => db.Commands.Where(row => row.Id == id), cancellation)).SingleOrDefault();

    public Task<List<AlarmEvent>> AlarmEventsAsync(long? after, int limit, CancellationToken cancellation) =>
        ReadAsync(
            db => db.AlarmEvents.Where(row => after == null || row.Id < after).OrderByDescending(row => row.Id).Take(limit), cancellation);

    private async Task<List<T>> ReadAsync<T>(Func<ScadaDb, IQueryable<T>> query, CancellationToken cancellation)
        where T : class
    {
        await journal.CatchUpAsync(cancellation);
        await using var db = database.Open();
        return await query(db).AsNoTracking().ToListAsync(cancellation);
    }
}
