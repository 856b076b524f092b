#if EF_TOOLS
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace Tdrc.Scada.Storage;

/// <summary>For <c>WithEfTools=true dotnet ef migrations add NAME --context CONTEXT</c>, which opens no database.</summary>
internal sealed class DesignTime : IDesignTimeDbContextFactory<SqliteScadaDb>, IDesignTimeDbContextFactory<PostgresScadaDb>
{
    SqliteScadaDb IDesignTimeDbContextFactory<SqliteScadaDb>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<SqliteScadaDb>().UseSqlite().Options);

    PostgresScadaDb IDesignTimeDbContextFactory<PostgresScadaDb>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PostgresScadaDb>().UseNpgsql().Options);
}
#endif
