using Tdrc.Scada.Analysis;
using Tdrc.Scada.Audit;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Control;

/// <summary>A command that an operator has prepared, and must still confirm.</summary>
/// <param name="Study">What the command would do to the grid; null where that cannot be said.</param>
internal sealed record Selection(string Id, string Tag, double Value, string Actor, long ExpiresWallMs, Study? Study);

/// <summary>Select before operate. A selection reserves its element for one operator, for a short time and a single use.</summary>
internal sealed class Selections(Interlocks interlocks, Studies studies, CommandSender sender, Journal journal, Clocks clocks)
{
    public static readonly TimeSpan Life = TimeSpan.FromSeconds(30);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Selection> _byElement = [];

    public Selection Select(string actor, string tag, double value)
    {
        if (interlocks.Check(tag, value, actor) is { } refusal)
        {
            journal.Audit(actor, "command.refuse", tag, refusal.Message);
            throw refusal;
        }

        var element = Restrictions.ElementOf(tag);
        var study = studies.TryRun(tag, value);
        lock (_gate)
        {
            if (_byElement.GetValueOrDefault(element) is { } held && held.Actor != actor && held.ExpiresWallMs > clocks.WallMs)
            {
                throw new RefusedException(Refusal.Conflict, $"{held.Actor} has selected {element}.");
            }

            journal.Audit(actor, "command.select", tag, Invariant($"value {value:G9}") + (study is null ? "" : $". {study.Summary}"));
            return _byElement[element] = new Selection(
                Guid.NewGuid().ToString("N"), tag, value, actor, clocks.WallMs + (long)Life.TotalMilliseconds, study);
        }
    }

    public void Cancel(string actor, string id) => journal.Audit(actor, "command.cancel", Take(actor, id).Tag);

    /// <summary>The checks are made again, since a tag may have been hung in the meantime.</summary>
    public async Task<CommandRecord> ExecuteAsync(string actor, string id, CancellationToken cancellation)
    {
        var selection = Take(actor, id);
        return selection.ExpiresWallMs > clocks.WallMs
            ? (await sender.SendAsync(actor, [new Command { Id = id, Tag = selection.Tag, Value = selection.Value }], cancellation))[0]
            : throw new RefusedException(Refusal.Conflict, "The selection has expired; select again.");
    }

    private Selection Take(string actor, string id)
    {
        lock (_gate)
        {
            var selection = _byElement.Values.FirstOrDefault(each => each.Id == id && each.Actor == actor)
                ?? throw new RefusedException(Refusal.NotFound, "You hold no such selection; select again.");
            _byElement.Remove(Restrictions.ElementOf(selection.Tag));
            return selection;
        }
    }
}
