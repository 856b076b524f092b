using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

namespace Tdrc.Scada.Access;

internal sealed class TokenAuthentication(
    ApiTokens tokens, IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logs, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Name = "Bearer";

    public static ApiToken? TokenOf(HttpRequest request, ApiTokens tokens) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var secret]
            && scheme.Equals(Name, StringComparison.OrdinalIgnoreCase)
            ? tokens.Find(secret.Trim())
            : null;

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        ClaimsPrincipal? caller = TokenOf(Request, tokens) is { } token ? Roles.Principal(Name, token.Actor, token.Role) : null;
        return Task.FromResult(
            caller is null ? AuthenticateResult.NoResult() : AuthenticateResult.Success(new AuthenticationTicket(caller, Name)));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        return base.HandleChallengeAsync(properties);
    }
}
