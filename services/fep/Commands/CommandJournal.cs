using Google.Protobuf;
using Tdrc.Fep.Spooling;
using Tdrc.V1;

namespace Tdrc.Fep.Commands;

/// <summary>The ids of the commands that a link has taken. Each is on disk before its command leaves, so none runs twice.</summary>
internal sealed class CommandJournal : IDisposable
{
    /// <summary>
    /// At least this many of the latest ids are kept. An older one goes once its deadline, which then guards it, has passed.
    /// </summary>
    private const int Remembered = 20_000;

    private readonly HashSet<string> _ids = [];
    private readonly bool _syncToDisk;
    private List<Command> _entries;
    private RecordFile _file;
    private int _compactAt = 2 * Remembered;

    public CommandJournal(string folder, bool syncToDisk)
    {
        _syncToDisk = syncToDisk;
        _file = new RecordFile(Path.Combine(folder, "commands.journal"), syncToDisk: false);
        _entries = [.. _file.Recover().Select(entry => Command.Parser.ParseFrom(entry.Record))];
        _ids.UnionWith(_entries.Select(entry => entry.Id));
    }

    public bool Holds(string id) => _ids.Contains(id);

    public void Add(long nowMs, params IEnumerable<Command> commands)
    {
        if (_entries.Count >= _compactAt)
        {
            Compact(nowMs);
        }

        foreach (var entry in commands.Select(command => new Command { Id = command.Id, DeadlineMs = command.DeadlineMs }))
        {
            // Remembered first, so that this run knows the id even if the disk fails.
            _ids.Add(entry.Id);
            _entries.Add(entry);
            _file.Append(entry.ToByteArray());
        }

        if (_syncToDisk)
        {
            _file.Sync();
        }
    }

    public void Dispose() => _file.Dispose();

    private void Compact(long nowMs)
    {
        var (path, draftPath) = (_file.Path, _file.Path + ".new");
        List<Command> kept = [.. _entries.Where((entry, index) => index >= _entries.Count - Remembered || entry.DeadlineMs >= nowMs)];
        File.Delete(draftPath);
        using (var draft = new RecordFile(draftPath, syncToDisk: false))
        {
            kept.ForEach(entry => draft.Append(entry.ToByteArray()));
            draft.Sync();
        }

        _file.Dispose();
        try
        {
            File.Move(draftPath, path, overwrite: true);
        }
        finally
        {
            _file = new RecordFile(path, syncToDisk: false);
            _entries = [.. _file.Recover().Select(entry => Command.Parser.ParseFrom(entry.Record))];
        }

        _ids.IntersectWith(_entries.Select(entry => entry.Id));
        _compactAt = _entries.Count + Remembered;
    }
}
