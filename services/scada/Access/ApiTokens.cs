using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada.Access;

internal sealed record ApiToken(string Id, string Name, Role Role, string Hash, string CreatedBy, long CreatedWallMs, long? ExpiresWallMs)
{
    public string Actor => $"token:{Name}";
}

/// <summary>Held in memory too, so that a script can read live values while the database is down.</summary>
internal sealed class ApiTokens(Database database, Journal journal, Clocks clocks)
{
    private const int MaxDays = 3650;

    private readonly ConcurrentDictionary<string, ApiToken> _byHash = [];

    public static int SecretLength { get; } = NewSecret().Length;

    public List<ApiToken> All => [.. _byHash.Values.OrderBy(token => token.CreatedWallMs)];

    public async Task RestoreAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        (await db.ApiTokens.ToListAsync(cancellation)).ForEach(token => _byHash[token.Hash] = token);
    }

    public ApiToken? Find(string secret) =>
        _byHash.GetValueOrDefault(Secret.Hash(secret)) is { } token && !(token.ExpiresWallMs <= clocks.WallMs) ? token : null;

    /// <returns>The token and its secret, which is not kept.</returns>
    public async Task<(ApiToken Token, string Secret)> CreateAsync(
        string actor, string? name, Role role, int? days, CancellationToken cancellation)
    {
        if (days is < 1 or > MaxDays)
        {
            throw new RefusedException(Refusal.Invalid, $"A token lasts 1 to {MaxDays} days, or until it is revoked.");
        }

        var secret = NewSecret();
        var token = new ApiToken(
            Guid.NewGuid().ToString("N"),
            OutsideText.RequireNote(name, "the token's name"),
            Roles.Require(role),
            Secret.Hash(secret),
            actor,
            clocks.WallMs,
            clocks.WallMs + (days * 86_400_000L));
        journal.Audit(actor, "token.create", token.Actor, $"{role}, id {token.Id}");
        await using var db = database.Open();
        db.ApiTokens.Add(token);
        await db.SaveChangesAsync(cancellation);
        return (_byHash[token.Hash] = token, secret);
    }

    public async Task RevokeAsync(string actor, string id, CancellationToken cancellation)
    {
        var token = All.Find(token => token.Id == id) ?? throw new RefusedException(Refusal.NotFound, $"There is no token '{id}'.");
        journal.Audit(actor, "token.revoke", token.Actor, $"id {id}");
        await using var db = database.Open();
        await db.ApiTokens.Where(row => row.Id == id).ExecuteDeleteAsync(cancellation);
        _byHash.TryRemove(token.Hash, out _);
    }

    private static string NewSecret() => $"tdrc_{Secret.New()}";
}
