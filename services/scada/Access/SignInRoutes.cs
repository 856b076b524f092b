using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Tdrc.Scada.Audit;
using Tdrc.Scada.ControlRoom.SignIn;

namespace Tdrc.Scada.Access;

/// <summary>The forms that set or clear the session cookie, which a live page cannot do.</summary>
internal static class SignInRoutes
{
    public const string Path = "/sign-in";
    public const string LinkPath = "/sign-in/link";
    public const string PasswordPath = "/password";

    /// <summary>Holds the time at which a session began with a link.</summary>
    private const string LinkClaim = "tdrc:link";

    /// <summary>How long after using a link its user may replace a forgotten password.</summary>
    private const long ResetWindowMs = 3_600_000;

    public static void Map(IEndpointRouteBuilder app)
    {
        app.MapGet(Path, () => SignInForm(null, StatusCodes.Status200OK)).AllowAnonymous();
        app.MapPost(Path, SignInAsync).AllowAnonymous().RequireRateLimiting(AccessSetup.SignInLimit);
        app.MapGet(LinkPath, FollowLinkAsync).AllowAnonymous().RequireRateLimiting(AccessSetup.SignInLimit);
        app.MapPost("/sign-out", SignOutAsync).WithMetadata(new Microsoft.AspNetCore.Antiforgery.RequireAntiforgeryTokenAttribute());
        app.MapGet(PasswordPath, (ClaimsPrincipal user, Accounts accounts, Clocks clocks) =>
            PasswordForm(NeedsOldPassword(user, accounts, clocks), null));
        app.MapPost(PasswordPath, ChangePasswordAsync).RequireRateLimiting(AccessSetup.SignInLimit);
    }

    public static RazorComponentResult<SignInPage> SignInForm(string? problem, int status) =>
        new(new { Problem = problem }) { StatusCode = status };

    private static RazorComponentResult<PasswordPage> PasswordForm(bool needsOld, string? problem) =>
        new(new { NeedsOld = needsOld, Problem = problem }) { StatusCode = problem is null ? 200 : 400 };

    private static async Task<IResult> SignInAsync(
        [FromForm] string? name, [FromForm] string? password, HttpContext http, Accounts accounts, Journal journal)
    {
        name = name?.Trim() ?? "";
        if (await accounts.CheckPasswordAsync(name, password ?? "") is not { } account)
        {
            // A name that is no user's is not logged: it is often a password typed in the wrong field.
            journal.Audit(accounts.Find(name)?.Name ?? "(unknown)", "sign-in.refuse", AddressOf(http), "password");
            return SignInForm(
                "The name or password is wrong, or the account is locked for a few minutes.", StatusCodes.Status401Unauthorized);
        }

        journal.Audit(account.Name, "sign-in", AddressOf(http), "password");
        return await StartSessionAsync(http, account);
    }

    private static async Task<IResult> FollowLinkAsync(string? code, HttpContext http, SignInLinks links, Journal journal, Clocks clocks)
    {
        if (links.Redeem(code ?? "") is { } account)
        {
            journal.Audit(account.Name, "sign-in", AddressOf(http), "link");
            return await StartSessionAsync(http, account, new Claim(LinkClaim, clocks.WallMs.ToString(CultureInfo.InvariantCulture)));
        }

        if (http.User.Identity?.IsAuthenticated == true)
        {
            return TypedResults.LocalRedirect("/");
        }

        journal.Audit("(unknown)", "sign-in.refuse", AddressOf(http), "link");
        return SignInForm("This link has been used or has expired.", StatusCodes.Status401Unauthorized);
    }

    private static async Task<IResult> SignOutAsync(IFormCollection form, HttpContext http, Accounts accounts, Journal journal)
    {
        journal.Audit(http.User.Actor(), "sign-out", AddressOf(http));
        await http.SignOutAsync(AccessSetup.SessionScheme);
        await accounts.EndSessionsAsync(http.User.Actor());
        return TypedResults.LocalRedirect(Path);
    }

    private static async Task<IResult> ChangePasswordAsync(
        [FromForm] string? old, [FromForm] string? password, [FromForm] string? again, HttpContext http, Accounts accounts, Clocks clocks)
    {
        var (name, needsOld) = (http.User.Actor(), NeedsOldPassword(http.User, accounts, clocks));
        try
        {
            if (password != again || (needsOld && await accounts.CheckPasswordAsync(name, old ?? "") is null))
            {
                return PasswordForm(needsOld, password != again ? "The two new passwords differ." : "The current password is wrong.");
            }

            await accounts.SetPasswordAsync(name, password ?? "");
            return await StartSessionAsync(http, accounts.Find(name)!);
        }
        catch (RefusedException refused)
        {
            return PasswordForm(needsOld, refused.Message);
        }
    }

    private static bool NeedsOldPassword(ClaimsPrincipal user, Accounts accounts, Clocks clocks) =>
        accounts.Of(user) is not { HasPassword: false }
        && !(long.TryParse(user.FindFirstValue(LinkClaim), CultureInfo.InvariantCulture, out var linkMs)
            && clocks.WallMs - linkMs < ResetWindowMs);

    private static async Task<IResult> StartSessionAsync(HttpContext http, Account account, params IEnumerable<Claim> more)
    {
        var session = Roles.Principal(
            AccessSetup.SessionScheme, account.Name, account.Role, [new Claim(Accounts.StampClaim, account.Stamp), .. more]);
        await http.SignInAsync(AccessSetup.SessionScheme, session);
        return TypedResults.LocalRedirect("/");
    }

    private static string AddressOf(HttpContext http) => http.Connection.RemoteIpAddress?.ToString() ?? "";
}
