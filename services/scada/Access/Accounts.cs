using System.Collections.Concurrent;
using System.Security.Claims;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using Tdrc.Hosting;
using Tdrc.Scada.Audit;

namespace Tdrc.Scada.Access;

/// <param name="Stamp">Changes with the password or the role and at sign-out, which ends the sessions that carry the old one.</param>
internal sealed record Account(string Name, Role Role, string Stamp, bool HasPassword);

/// <summary>The users, on ASP.NET Core Identity. A copy in memory checks every request at once, and while the database is down.</summary>
internal sealed partial class Accounts(IServiceScopeFactory scopes, Journal journal) : IDisposable
{
    public const string FirstAdministrator = "admin";
    public const string StampClaim = "tdrc:stamp";
    public const int MinPasswordLength = 12;

    private const int MaxNameLength = 64;

    private readonly SemaphoreSlim _changing = new(1);
    private readonly ConcurrentDictionary<string, Account> _byName = new(StringComparer.OrdinalIgnoreCase);

    public List<Account> All => [.. _byName.Values.OrderBy(account => account.Name, StringComparer.OrdinalIgnoreCase)];

    public Account? Find(string name) => _byName.GetValueOrDefault(Composed(name));

    /// <summary>The account behind a session, if that session is still valid.</summary>
    public Account? Of(ClaimsPrincipal session) =>
        Find(session.Actor()) is { } account && session.HasClaim(StampClaim, account.Stamp) ? account : null;

    public async Task RestoreAsync(CancellationToken cancellation)
    {
        await using var scope = scopes.CreateAsyncScope();
        var roles = scope.ServiceProvider.GetRequiredService<RoleManager<IdentityRole>>();
        foreach (var name in Enum.GetNames<Role>().Except(await roles.Roles.Select(role => role.Name).ToListAsync(cancellation)))
        {
            Check(await roles.CreateAsync(new IdentityRole(name!)));
        }

        var users = scope.ServiceProvider.GetRequiredService<UserManager<IdentityUser>>();
        foreach (var user in await users.Users.ToListAsync(cancellation))
        {
            await RememberAsync(users, user);
        }
    }

    /// <summary>A new user has no password, and gets in by a sign-in link.</summary>
    public async Task CreateAsync(string actor, string? name, Role role)
    {
        Roles.Require(role);
        name = Composed(name ?? "");
        if (name.Length > MaxNameLength || !UserName().IsMatch(name)
            || ServiceNames.Identities.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw new RefusedException(
                Refusal.Invalid,
                $"A user's name begins with a letter or a digit, has up to {MaxNameLength} of them, single spaces and . - _ @ ', "
                    + "and is not that of a service.");
        }

        await WithUsersAsync(async users =>
        {
            if (Find(name) is not null)
            {
                throw new RefusedException(Refusal.Conflict, $"There is a user '{name}' already.");
            }

            journal.Audit(actor, "user.create", name, role.ToString());
            var user = new IdentityUser(name);
            Check(await users.CreateAsync(user));
            Check(await users.AddToRoleAsync(user, role.ToString()));
            await RememberAsync(users, user);
        });
    }

    public Task SetRoleAsync(string actor, string name, Role role) => ChangeAsync(name, async (users, user) =>
    {
        if (Roles.Require(role) != Role.Administrator)
        {
            RequireAnotherAdministrator(name);
        }

        journal.Audit(actor, "user.role", name, role.ToString());
        Check(await users.RemoveFromRolesAsync(user, await users.GetRolesAsync(user)));
        Check(await users.AddToRoleAsync(user, role.ToString()));
        Check(await users.UpdateSecurityStampAsync(user));
    });

    public Task DeleteAsync(string actor, string name) => WithUsersAsync(async users =>
    {
        var user = await RequireAsync(users, name);
        RequireAnotherAdministrator(name);
        journal.Audit(actor, "user.delete", name);
        Check(await users.DeleteAsync(user));
        _byName.TryRemove(user.UserName!, out _);
    });

    public Task SetPasswordAsync(string name, string password) => ChangeAsync(name, async (users, user) =>
    {
        Check(await users.ResetPasswordAsync(user, await users.GeneratePasswordResetTokenAsync(user), password));
        Check(await users.SetLockoutEndDateAsync(user, null));
        journal.Audit(name, "user.password", name);
    });

    public Task EndSessionsAsync(string name) =>
        ChangeAsync(name, async (users, user) => Check(await users.UpdateSecurityStampAsync(user)));

    /// <summary>Counts a wrong password towards a lock-out.</summary>
    public async Task<Account?> CheckPasswordAsync(string name, string password)
    {
        await using var scope = scopes.CreateAsyncScope();
        var signIn = scope.ServiceProvider.GetRequiredService<SignInManager<IdentityUser>>();
        if (Find(name) is not { HasPassword: true } account || await signIn.UserManager.FindByNameAsync(account.Name) is not { } user)
        {
            // The same work as for a real user, so that the time taken does not tell which names exist.
            signIn.UserManager.PasswordHasher.HashPassword(new IdentityUser(), password);
            return null;
        }

        return (await signIn.CheckPasswordSignInAsync(user, password, lockoutOnFailure: true)).Succeeded ? account : null;
    }

    public void Dispose() => _changing.Dispose();

    /// <summary>An accent that is typed apart from its letter gives the same name.</summary>
    private static string Composed(string name) => string.Concat(name.EnumerateRunes()).Normalize();

    [GeneratedRegex(@"\A[\p{L}\p{Nd}]( ?[\p{L}\p{M}\p{Nd}._@'’-])*\z")]
    private static partial Regex UserName();

    private static void Check(IdentityResult result)
    {
        if (!result.Succeeded)
        {
            throw new RefusedException(Refusal.Invalid, string.Join(' ', result.Errors.Select(error => error.Description)));
        }
    }

    private async Task<IdentityUser> RequireAsync(UserManager<IdentityUser> users, string name) =>
        (Find(name) is { } account ? await users.FindByNameAsync(account.Name) : null)
        ?? throw new RefusedException(Refusal.NotFound, $"There is no user '{name}'.");

    private void RequireAnotherAdministrator(string name)
    {
        if (!All.Any(account => account.Role == Role.Administrator && account != Find(name)))
        {
            throw new RefusedException(Refusal.Conflict, $"{name} is the only administrator.");
        }
    }

    private Task ChangeAsync(string name, Func<UserManager<IdentityUser>, IdentityUser, Task> change) => WithUsersAsync(async users =>
    {
        var user = await RequireAsync(users, name);
        await change(users, user);
        await RememberAsync(users, user);
    });

    private async Task WithUsersAsync(Func<UserManager<IdentityUser>, Task> change)
    {
        await _changing.WaitAsync();
        try
        {
            await using var scope = scopes.CreateAsyncScope();
            await change(scope.ServiceProvider.GetRequiredService<UserManager<IdentityUser>>());
        }
        finally
        {
            _changing.Release();
        }
    }

    private async Task RememberAsync(UserManager<IdentityUser> users, IdentityUser user)
    {
        var role = (await users.GetRolesAsync(user)).Select(Enum.Parse<Role>).DefaultIfEmpty(Role.Viewer).Max();
        _byName[user.UserName!] = new Account(user.UserName!, role, user.SecurityStamp!, user.PasswordHash is not null);
    }
}
