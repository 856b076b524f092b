using Tdrc.Cases;
using Tdrc.Scada.Audit;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Live;

/// <summary>An operator's word on a measurement, which holds until an operator takes it back.</summary>
/// <param name="Value">Entered by hand; null if the measurement is only excluded.</param>
/// <param name="SinceMs">Grid time.</param>
internal sealed record MeterOverride(string Tag, double? Value, string Note, string Actor, long SinceMs);

/// <summary>Measurements that operators have excluded or entered by hand. The history keeps what the field reports meanwhile.</summary>
internal sealed class Overrides(PointTable points, Journal journal, Clocks clocks)
{
    private readonly Lock _gate = new();
    private readonly SortedDictionary<string, MeterOverride> _byTag = new(StringComparer.Ordinal);

    public List<MeterOverride> All
    {
        get
        {
            lock (_gate)
            {
                return [.. _byTag.Values];
            }
        }
    }

    public void Restore(IEnumerable<MeterOverride> stored)
    {
        lock (_gate)
        {
            foreach (var each in stored)
            {
                _byTag[each.Tag] = each;
                points.Override(each.Tag, each);
            }
        }
    }

    public void Exclude(string actor, string tag, string? note) => Set(actor, tag, null, note);

    public void Enter(string actor, string tag, double value, string? note)
    {
        var refusal = !double.IsFinite(value) || Math.Abs(value) > float.MaxValue ? "a finite number"
            : tag.Split('.') is ["branch", _, Quantity.Breaker] && value is not (0 or 1) ? "0 for open or 1 for closed"
            : points.Require(tag).Kind == PointKind.Status && !double.IsInteger(value) ? "a whole number"
            : null;
        if (refusal is not null)
        {
            throw new RefusedException(Refusal.Invalid, Invariant($"{tag} takes {refusal}, not {value:G6}."));
        }

        Set(actor, tag, value, note);
    }

    public void Remove(string actor, string tag)
    {
        lock (_gate)
        {
            if (!_byTag.ContainsKey(tag))
            {
                throw new RefusedException(Refusal.NotFound, $"'{tag}' is neither excluded nor entered by hand.");
            }

            journal.Append(new JournalEntry { Override = new OverrideChange(tag), Audit = journal.Entry(actor, "meter.restore", tag) });
            _byTag.Remove(tag);
            points.Override(tag, null);
        }
    }

    private void Set(string actor, string tag, double? value, string? note)
    {
        if (points.Require(tag) is not { IsControl: false, IsRetired: false } || tag.StartsWith("rtu.", StringComparison.Ordinal))
        {
            throw new RefusedException(Refusal.Invalid, $"{tag} is not a measurement of the grid.");
        }

        var given = new MeterOverride(tag, value, OutsideText.RequireNote(note, "a note that says why"), actor, clocks.GridMs);
        var audit = value is null
            ? journal.Entry(actor, "meter.exclude", tag, given.Note)
            : journal.Entry(actor, "meter.enter", tag, Invariant($"value {value:G9}: {given.Note}"));
        lock (_gate)
        {
            journal.Append(new JournalEntry { Override = new OverrideChange(tag, given), Audit = audit });
            _byTag[tag] = given;
            points.Override(tag, given);
        }
    }
}

/// <param name="Now">Null if the tag's override has been taken back.</param>
internal sealed record OverrideChange(string Tag, MeterOverride? Now = null);
