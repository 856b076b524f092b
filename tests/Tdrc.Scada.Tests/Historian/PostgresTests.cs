using Npgsql;
using Tdrc.Cases;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Historian;

public sealed class PostgresTests(Peers peers)
{
    private const double Day = 86_400;

    [Fact]
    public async Task A_backup_across_midnight_holds_up_no_write_and_only_postpones_retention()
    {
        var url = await peers.NewDatabaseAsync(Db.Postgres) ?? "";
        await using var rig = await StartAsync(peers, Task.FromResult<string?>(url));
        rig.SetClock(3 * Day);
        rig.Feed(Enumerable.Range(0, 20_000).Select(second => At(second, Tags.LoadMw, second)));
        await rig.Handle.WaitUntilStoredAsync(Stop);
        var server = await peers.PostgresAsync();

        // Nobody reads the dump, so it stops with its locks held once the pipe is full.
        var start = server.Tool("pg_dump", url);
        start.RedirectStandardOutput = true;
        using var dump = System.Diagnostics.Process.Start(start) ?? throw new InvalidOperationException("pg_dump did not start.");
        try
        {
            const string Copying = "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'COPY public.samples_%'";
            await Wait.UntilAsync(async () => await server.QueryAsync(url, Copying) == "1");
            rig.Feed(At(2 * Day, Tags.LoadMw, 7));
            await rig.Handle.WaitUntilStoredAsync(Stop).WaitAsync(Wait.Patience, Stop);
            var postponed = await Assert.ThrowsAsync<PostgresException>(() => rig.Get<Retention>().RunAsync(Ms(Day), 0, Stop));

            Assert.Equal(PostgresErrorCodes.LockNotAvailable, postponed.SqlState);
            Assert.Contains("PostgreSQL database dump complete", await dump.StandardOutput.ReadToEndAsync(Stop));
            await dump.WaitForExitAsync(Stop);
        }
        finally
        {
            dump.Kill();
        }

        await rig.Get<Retention>().RunAsync(Ms(Day), 0, Stop);
        Assert.Equal("samples_20240603", await server.QueryAsync(url, "SELECT tablename FROM pg_tables WHERE tablename LIKE 'samples_2%'"));
    }

    [Theory]
    [InlineData("?channel_binding=prefer&gssencmode=disable&target_session_attrs=read-write&sslmode=prefer")]
    [InlineData("?target_session_attrs=any&keepalives=1&keepalives_idle=30&fallback_application_name=a+b&require_auth=scram-sha-256")]
    [InlineData("?options=-c%20work_mem%3D8MB&client_encoding=UTF8&sslsni=1&connect_timeout=20")]
    public async Task A_URL_that_psql_takes_connects(string parameters)
    {
        var url = await peers.NewDatabaseAsync(Db.Postgres) + parameters;
        // Older clients do not know this one.
        await (await peers.PostgresAsync()).QueryAsync(url.Replace("&require_auth=scram-sha-256", ""), "SELECT 1");

        await ConnectAsync(url);
    }

    [Fact]
    public async Task Of_several_hosts_the_one_that_answers_is_used_if_it_has_the_role()
    {
        var url = (await peers.NewDatabaseAsync(Db.Postgres) ?? "").Replace("@", $"@127.0.0.1:{Hosting.FreePort.Next()},");

        await ConnectAsync($"{url}?target_session_attrs=primary");
        await Assert.ThrowsAsync<NpgsqlException>(() => ConnectAsync($"{url}?target_session_attrs=standby"));
    }

    [Theory]
    [InlineData("postgresql:///grid?host=/run/postgresql", "/run/postgresql", 5432, null)]
    [InlineData("postgres://me:p%40s?s+@%2Frun%2Fpostgresql:5433/grid", "/run/postgresql", 5433, "p@s?s+")]
    [InlineData("postgres://me@[::1]:5433/grid?password=a+b", "::1", 5433, "a+b")]
    public void A_URL_is_read_as_libpq_reads_it(string url, string host, int port, string? password)
    {
        var address = PostgresAddress.Parse(url, null, "--db");

        Assert.Equal((host, port, "grid", password), (address.Host, address.Port, address.Database, address.Password));
    }

    [Theory]
    [InlineData("sslcrl=hidden", "--db, parameter 'sslcrl': our PostgreSQL client has no such parameter")]
    [InlineData("channel_binding=hidden", "--db, parameter 'channel_binding': it cannot take this value")]
    [InlineData("target_session_attrs=hidden", "--db, parameter 'target_session_attrs': it cannot take this value")]
    public void A_parameter_that_cannot_be_honoured_is_named_without_its_value(string parameter, string message)
    {
        var refusal = Assert.Throws<InputException>(() => PostgresAddress.Parse($"postgres://localhost/grid?{parameter}", null, "--db"));

        Assert.StartsWith(message, refusal.Message);
        Assert.DoesNotContain("hidden", refusal.Message);
    }

    private static async Task ConnectAsync(string url)
    {
        using var database = new Database("", PostgresAddress.Parse(url, null, "--db"));
        await using var connection = await database.History.OpenAsync(Stop);
        Assert.Equal(1, await connection.Command("SELECT 1::bigint").NumberAsync(Stop));
    }
}
