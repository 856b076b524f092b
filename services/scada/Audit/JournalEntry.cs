using System.Text.Json.Serialization;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Control;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Audit;

/// <summary>One line of the journal: rows that go to the database together.</summary>
internal sealed record JournalEntry
{
    public Guid Id { get; init; } = Guid.NewGuid();

    public AuditEntry? Audit { get; init; }

    public CommandRecord? Command { get; init; }

    public Restriction? Restriction { get; init; }

    public OverrideChange? Override { get; init; }

    public Alarm? Alarm { get; init; }

    public AlarmEvent? AlarmEvent { get; init; }
}

/// <summary>The last entry that the database holds, stored in the same transaction, so that a replay repeats nothing.</summary>
internal sealed record JournalMark(Guid Id);

[JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, IgnoreReadOnlyProperties = true)]
[JsonSerializable(typeof(JournalEntry))]
internal sealed partial class JournalJson : JsonSerializerContext;
