using System.Data.Common;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada.Audit;

/// <summary>
/// The way into the database for audit entries, commands, restrictions, overrides and alarms. Each is first put in a local file, so an
/// action is on record before it happens, without waiting for the database or needing it to be up.
/// </summary>
internal sealed class Journal(DataFolder data, Database database, Clocks clocks, ILogger<Journal> logger)
    : WriteBehind<JournalEntry>(clocks, logger)
{
    /// <summary>With this many entries waiting for the database, audited actions are refused.</summary>
    private const int MaxWaiting = 200_000;

    /// <summary>How long the entries of a first start wait for a grid time. They are in the file meanwhile.</summary>
    private static readonly Retry ForTheClock =
        new(TimeSpan.FromMilliseconds(200), TimeProvider.System) { GiveUpAfter = TimeSpan.FromSeconds(60) };

    private readonly Clocks _clocks = clocks;
    private readonly FileStream _file = OpenFile(data.PathOf("journal.v1.jsonl"));

    public AuditEntry Entry(string actor, string action, string target, string detail = "") =>
        new(_clocks.WallMs, _clocks.GridMs, OutsideText.Clean(actor), action, OutsideText.Clean(target), OutsideText.Clean(detail));

    public void Audit(string actor, string action, string target, string detail = "") =>
        Append(new JournalEntry { Audit = Entry(actor, action, target, detail) });

    /// <summary>Entries with an audit row are on the disk when this returns; if they cannot be, the action is refused.</summary>
    public void Append(params IReadOnlyList<JournalEntry> entries)
    {
        var isAudited = entries.Any(entry => entry.Audit is not null);
        using var lines = new MemoryStream();
        foreach (var entry in entries)
        {
            // The break comes first, so that a line that a crash cut short cannot spoil the next.
            lines.WriteByte((byte)'\n');
            JsonSerializer.Serialize(lines, entry, JournalJson.Default.JournalEntry);
        }

        lock (Gate)
        {
            if (isAudited && QueueLength >= MaxWaiting)
            {
                throw new RefusedException(Refusal.Unavailable, "The audit log is full until the database is back.");
            }

            try
            {
                lines.WriteTo(_file);
                _file.Flush(flushToDisk: isAudited);
            }
            catch (IOException error)
            {
                // What nobody is audited for, such as an alarm, must not stop for a full disk; it still goes to the database.
                if (isAudited)
                {
                    throw new RefusedException(Refusal.Unavailable, $"The audit log cannot be written: {error.Message}");
                }
            }

            foreach (var entry in entries)
            {
                Enqueue(entry);
            }
        }
    }

    /// <summary>Stores what the last run left in the file.</summary>
    public async Task ReplayAsync(CancellationToken cancellation)
    {
        using var reader = new StreamReader(_file, leaveOpen: true);
        List<JournalEntry> left = [];
        while (await reader.ReadLineAsync(cancellation) is { } line)
        {
            if (Parse(line) is { } entry)
            {
                left.Add(entry);
            }
        }

        if (left.Count > 0)
        {
            await StoreAsync(left, cancellation);
        }

        _file.SetLength(0);
    }

    public override void Dispose()
    {
        base.Dispose();
        _file.Dispose();
    }

    protected override int GroupLength(IReadOnlyList<JournalEntry> queue) => Math.Min(queue.Count, 2000);

    protected override async Task WriteAsync(IReadOnlyList<JournalEntry> group, CancellationToken cancellation)
    {
        await ForTheClock.UntilAsync(_ => Task.FromResult(_clocks.GridMs > 0 || IsAwaited), cancellation);
        await StoreAsync(group, cancellation);
    }

    protected override void OnWritten(IReadOnlyList<JournalEntry> group)
    {
        if (QueueLength == 0)
        {
            _file.SetLength(0);
        }
    }

    private async Task StoreAsync(IReadOnlyList<JournalEntry> group, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var mark = await db.JournalMarks.SingleOrDefaultAsync(cancellation);
        var entries = group.Skip(group.ToList().FindIndex(entry => entry.Id == mark?.Id) + 1).ToList();
        if (entries.Count == 0)
        {
            return;
        }

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await StoreCommandsAndAuditAsync(db.Database.GetDbConnection(), entries, cancellation);

        // Copies, because a failed attempt leaves generated keys in what it was given.
        db.AlarmEvents.AddRange(entries.Select(entry => entry.AlarmEvent).OfType<Alarms.AlarmEvent>()
            .Select(row => row with { TimeMs = Dated(row.TimeMs) }));

        foreach (var alarm in Latest(entries, entry => entry.Alarm, alarm => alarm.Key).Values)
        {
            Put(db, await db.Alarms.FindAsync([alarm.Key], cancellation), alarm, keep: !alarm.IsClosed);
        }

        foreach (var restriction in Latest(entries, entry => entry.Restriction, restriction => restriction.Element).Values)
        {
            Put(db, await db.Restrictions.FindAsync([restriction.Element], cancellation), restriction, keep: !restriction.IsEmpty);
        }

        foreach (var change in Latest(entries, entry => entry.Override, change => change.Tag).Values)
        {
            var given = await db.Overrides.FindAsync([change.Tag], cancellation);
            if ((change.Now ?? given) is { } row)
            {
                Put(db, given, row, keep: change.Now is not null);
            }
        }

        db.JournalMarks.RemoveRange(mark is null ? [] : [mark]);
        db.JournalMarks.Add(new JournalMark(entries[^1].Id));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }

    /// <summary>These come by the hundred, and tracking each as an entity would take a core from the commands that follow.</summary>
    private async Task StoreCommandsAndAuditAsync(DbConnection connection, List<JournalEntry> entries, CancellationToken cancellation)
    {
        await connection.InsertAsync(
            "audit (wall_ms, grid_ms, actor, action, target, detail)",
            entries.Select(entry => entry.Audit).OfType<AuditEntry>()
                .Select(row => new object?[] { row.WallMs, Dated(row.GridMs), row.Actor, row.Action, row.Target, row.Detail }),
            "DO NOTHING",
            cancellation);
        await connection.InsertAsync(
            "commands (id, tag, value, issuer, issued_ms, deadline_ms, state, detail, round_trip_ms)",
            Latest(entries, entry => entry.Command, command => command.Id).Values.Select(row => new object?[]
            {
                row.Id, row.Tag, row.Value, row.Issuer, row.IssuedMs, row.DeadlineMs, (int)row.State, row.Detail, row.RoundTripMs,
            }),
            """
            (id) DO UPDATE SET tag = excluded.tag, value = excluded.value, issuer = excluded.issuer, issued_ms = excluded.issued_ms,
              deadline_ms = excluded.deadline_ms, state = excluded.state, detail = excluded.detail, round_trip_ms = excluded.round_trip_ms
            """,
            cancellation);
    }

    /// <summary>What happened before any grid time was known gets the first one.</summary>
    private long Dated(long timeMs) => timeMs > 0 ? timeMs : _clocks.GridMs;

    private static FileStream OpenFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, "", $"cannot be opened; is another SCADA using this data folder? {error.Message}");
        }
    }

    /// <summary>Null for a line that a crash cut short: its action never went ahead.</summary>
    private static JournalEntry? Parse(string line)
    {
        try
        {
            return line.Length == 0 ? null : JsonSerializer.Deserialize(line, JournalJson.Default.JournalEntry);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The last version of each row, in the order in which the rows first came.</summary>
    private static OrderedDictionary<string, T> Latest<T>(List<JournalEntry> entries, Func<JournalEntry, T?> rowOf, Func<T, string> keyOf)
        where T : class
    {
        OrderedDictionary<string, T> latest = [];
        foreach (var row in entries.Select(rowOf).OfType<T>())
        {
            latest[keyOf(row)] = row;
        }

        return latest;
    }

    private static void Put<T>(ScadaDb db, T? stored, T row, bool keep)
        where T : class
    {
        if (stored is not null && keep)
        {
            db.Entry(stored).CurrentValues.SetValues(row);
        }
        else if (stored is not null)
        {
            db.Remove(stored);
        }
        else if (keep)
        {
            db.Add(row);
        }
    }
}
