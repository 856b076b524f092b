namespace Tdrc.Scada.Audit;

/// <summary>Who did what. The database refuses to change or delete a row.</summary>
internal sealed record AuditEntry(long WallMs, long GridMs, string Actor, string Action, string Target, string Detail)
{
    public long Id { get; init; }
}
