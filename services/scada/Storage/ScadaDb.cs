using System.Text.Json;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;

namespace Tdrc.Scada.Storage;

/// <summary>All that SCADA keeps besides the history. Each database has its own subclass, and with it its own migrations.</summary>
internal abstract class ScadaDb(DbContextOptions options) : IdentityDbContext(options)
{
    public DbSet<ApiToken> ApiTokens => Set<ApiToken>();

    public DbSet<AuditEntry> Audit => Set<AuditEntry>();

    public DbSet<CommandRecord> Commands => Set<CommandRecord>();

    public DbSet<Restriction> Restrictions => Set<Restriction>();

    public DbSet<MeterOverride> Overrides => Set<MeterOverride>();

    public DbSet<Alarm> Alarms => Set<Alarm>();

    public DbSet<AlarmEvent> AlarmEvents => Set<AlarmEvent>();

    public DbSet<PlanRow> Plans => Set<PlanRow>();

    public DbSet<JournalMark> JournalMarks => Set<JournalMark>();

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.Entity<CommandRecord>().HasKey(command => command.Number);
        builder.Entity<CommandRecord>().HasIndex(command => command.Id).IsUnique();
        builder.Entity<Restriction>().HasKey(restriction => restriction.Element);
        builder.Entity<MeterOverride>().HasKey(given => given.Tag);
        builder.Entity<Alarm>().HasKey(alarm => alarm.Key);
        builder.Entity<PlanRow>().HasIndex(plan => new { plan.Kind, plan.State });
        foreach (var entity in builder.Model.GetEntityTypes())
        {
            entity.SetTableName(
                JsonNamingPolicy.SnakeCaseLower.ConvertName(entity.GetTableName()!.Replace("AspNet", "", StringComparison.Ordinal)));
            foreach (var property in entity.GetProperties())
            {
                property.SetColumnName(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
            }
        }
    }
}

internal sealed class SqliteScadaDb(DbContextOptions<SqliteScadaDb> options) : ScadaDb(options);

internal sealed class PostgresScadaDb(DbContextOptions<PostgresScadaDb> options) : ScadaDb(options);
