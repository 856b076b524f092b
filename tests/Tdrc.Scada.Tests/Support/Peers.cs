using Tdrc.Hosting;

[assembly: AssemblyFixture(typeof(Peers))]

namespace Tdrc.Scada.Tests.Support;

public enum Db
{
    Sqlite,
    Postgres,
}

/// <summary>What is slow to make and safe to share: the certificates, and a PostgreSQL server with a database for each test.</summary>
public sealed class Peers : IAsyncDisposable
{
    private readonly TempFolder _secrets = new();
    private readonly Lazy<Task<PostgresServer>> _postgres = new(() => PostgresServer.StartAsync(FreePort.Next()));

    public Peers() => CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);

    public string Secrets => _secrets.Path;

    public ServiceIdentity Identity(string name) => ServiceIdentity.Load(_secrets.Combine(name), name);

    public Task<PostgresServer> PostgresAsync() => _postgres.Value;

    public async Task<string?> NewDatabaseAsync(Db db) => db == Db.Sqlite ? null : await (await _postgres.Value).CreateDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (_postgres is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await _postgres.Value).DisposeAsync();
        }

        _secrets.Dispose();
    }
}
