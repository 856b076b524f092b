using System.Collections.Concurrent;
using Tdrc.Scada.Audit;

namespace Tdrc.Scada.Access;

/// <summary>Links that sign a user in once. A link ends after a day, at a restart, or when that user is given a newer one.</summary>
internal sealed class SignInLinks(Accounts accounts, Journal journal, Clocks clocks)
{
    private const long LifeMs = 24 * 3_600_000;

    private readonly ConcurrentDictionary<string, (Account Account, long ExpiresWallMs)> _byHash = [];

    public Uri Create(string actor, string name, Uri site)
    {
        var account = accounts.Find(name) ?? throw new RefusedException(Refusal.NotFound, $"There is no user '{name}'.");
        journal.Audit(actor, "user.link", account.Name);
        foreach (var older in _byHash.Where(link => link.Value.Account.Name == account.Name))
        {
            _byHash.TryRemove(older);
        }

        var code = Secret.New();
        _byHash[Secret.Hash(code)] = (account, clocks.WallMs + LifeMs);
        return new Uri(site, $"{SignInRoutes.LinkPath}?code={code}");
    }

    public Account? Redeem(string code) =>
        _byHash.TryRemove(Secret.Hash(code), out var link) && link.ExpiresWallMs > clocks.WallMs
            && accounts.Find(link.Account.Name) == link.Account
            ? link.Account
            : null;
}
