using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;

namespace Tdrc.Scada.Api;

internal sealed record UserRequest(string Name, Role Role);

internal sealed record RoleRequest(Role Role);

internal sealed record TokenRequest(string Name, Role Role, int? Days = null);

internal sealed record UserView(string Name, Role Role, bool HasPassword);

internal sealed record SignInLinkView(Uri SignInLink);

internal sealed record TokenView(string Id, string Name, Role Role, string CreatedBy, DateTime Created, DateTime? Expires);

internal sealed record NewTokenView(string Id, string Token);

internal static class AccessRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/users", ListUsers).WithSummary("The users");
        api.MapPost("/users", CreateUserAsync).WithSummary("Add a user, who gets in by the link in the answer");
        api.MapPut("/users/{name}/role", SetRoleAsync).WithSummary("Change a user's role, and end their sessions");
        api.MapPost("/users/{name}/sign-in-link", CreateLink).WithSummary("Make a one-time link, with which a user can set a new password");
        api.MapDelete("/users/{name}", DeleteUserAsync).WithSummary("Remove a user");
        api.MapGet("/tokens", ListTokens).WithSummary("The API tokens, without their secrets");
        api.MapPost("/tokens", CreateTokenAsync).WithSummary("Make an API token; its secret is shown only here");
        api.MapDelete("/tokens/{id}", RevokeTokenAsync).WithSummary("Revoke an API token");
    }

    private static Page<UserView> ListUsers(Accounts accounts) =>
        Paging.Whole(accounts.All.Select(account => new UserView(account.Name, account.Role, account.HasPassword)));

    private static async Task<SignInLinkView> CreateUserAsync(UserRequest request, HttpContext http, Accounts accounts, SignInLinks links)
    {
        await accounts.CreateAsync(http.User.Actor(), request.Name, request.Role);
        return CreateLink(request.Name, http, links);
    }

    private static SignInLinkView CreateLink(string name, HttpContext http, SignInLinks links) =>
        new(links.Create(http.User.Actor(), name, new Uri($"{http.Request.Scheme}://{http.Request.Host}")));

    private static async Task<NoContent> SetRoleAsync(string name, RoleRequest request, ClaimsPrincipal caller, Accounts accounts)
    {
        await accounts.SetRoleAsync(caller.Actor(), name, request.Role);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DeleteUserAsync(string name, ClaimsPrincipal caller, Accounts accounts)
    {
        await accounts.DeleteAsync(caller.Actor(), name);
        return TypedResults.NoContent();
    }

    private static Page<TokenView> ListTokens(ApiTokens tokens) => Paging.Whole(tokens.All.Select(token =>
        new TokenView(token.Id, token.Name, token.Role, token.CreatedBy, Times.Utc(token.CreatedWallMs), Times.Utc(token.ExpiresWallMs))));

    private static async Task<NewTokenView> CreateTokenAsync(
        TokenRequest request, ClaimsPrincipal caller, ApiTokens tokens, CancellationToken cancellation)
    {
        var (token, secret) = await tokens.CreateAsync(caller.Actor(), request.Name, request.Role, request.Days, cancellation);
        return new NewTokenView(token.Id, secret);
    }

    private static async Task<NoContent> RevokeTokenAsync(
        string id, ClaimsPrincipal caller, ApiTokens tokens, CancellationToken cancellation)
    {
        await tokens.RevokeAsync(caller.Actor(), id, cancellation);
        return TypedResults.NoContent();
    }
}
