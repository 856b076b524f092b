using System.Collections.Concurrent;
using Tdrc.Cases;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Control;

/// <summary>Who may command an element, such as <c>unit.G1</c>: the part of its tags before the last dot.</summary>
internal sealed record Restriction(string Element)
{
    public bool IsManual { get; init; }

    /// <summary>The note on its do-not-operate tag, if it has one.</summary>
    public string? DoNotOperate { get; init; }

    public string? TaggedBy { get; init; }

    public bool IsEmpty => !IsManual && DoNotOperate is null;
}

internal sealed class Restrictions(PointTable points, Journal journal)
{
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<string, Restriction> _byElement = [];

    public List<Restriction> All =>
        [.. _byElement.Values.Where(each => !each.IsEmpty).OrderBy(each => each.Element, StringComparer.Ordinal)];

    public static string ElementOf(string tag) => tag.LastIndexOf('.') is > 0 and var dot ? tag[..dot] : tag;

    public static bool Holds(string element, string tag) => tag.StartsWith(element, StringComparison.Ordinal) && ElementOf(tag) == element;

    /// <summary>Whether the EMS commands such an element, so that an operator must take it over first.</summary>
    public static bool IsDispatched(string element) =>
        element.Split('.') is [var kind, _, ..] && (kind == "bus" || Plant.Kinds.Contains(kind));

    public void Restore(IEnumerable<Restriction> stored)
    {
        foreach (var restriction in stored)
        {
            _byElement[restriction.Element] = restriction;
        }
    }

    public Restriction Of(string element) => _byElement.GetValueOrDefault(element) ?? new Restriction(element);

    public void SetManual(string actor, string element, bool isManual)
    {
        if (!IsDispatched(element))
        {
            throw new RefusedException(Refusal.Invalid, "Only units, farms, stores and buses can be under the EMS's control.");
        }

        Change(
            element, journal.Entry(actor, "control.mode", element, isManual ? "manual" : "ems"), old => old with { IsManual = isManual });
    }

    public void Tag(string actor, string element, string? note)
    {
        var text = OutsideText.RequireNote(note, "a note for the tag");
        Change(element, journal.Entry(actor, "control.tag", element, text), old => old.DoNotOperate is null
            ? old with { DoNotOperate = text, TaggedBy = actor }
            : throw new RefusedException(Refusal.Conflict, $"{element} already has a tag from {old.TaggedBy}."));
    }

    public void Untag(string actor, string element) =>
        Change(element, journal.Entry(actor, "control.untag", element), old => old with { DoNotOperate = null, TaggedBy = null });

    private void Change(string element, AuditEntry audit, Func<Restriction, Restriction> change)
    {
        lock (_gate)
        {
            if (Of(element).IsEmpty && !points.Snapshot(tag => Holds(element, tag)).Exists(point => point.IsControl))
            {
                throw new RefusedException(Refusal.NotFound, $"There is no element '{element}' with a control.");
            }

            var changed = change(Of(element));
            journal.Append(new JournalEntry { Restriction = changed, Audit = audit });
            _byElement[element] = changed;
        }
    }
}
