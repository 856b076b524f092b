using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Tdrc.Hosting;

/// <summary>Names a caller after its client certificate, which the service port has already checked in the handshake.</summary>
internal sealed class ServiceAuthentication(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logs, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Name = "ServiceCertificate";
    public const string ServiceClaim = "tdrc:service";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        if (Context.Connection.ClientCertificate is not { } certificate)
        {
            return Task.FromResult(AuthenticateResult.NoResult());
        }

        var caller = new ClaimsIdentity([new Claim(ServiceClaim, ServiceIdentity.NameIn(certificate))], Name, ServiceClaim, null);
        return Task.FromResult(AuthenticateResult.Success(new AuthenticationTicket(new ClaimsPrincipal(caller), Name)));
    }
}

public static class ServiceAuthorization
{
    /// <summary>Admits only the named services. The caller's name is then the user's name.</summary>
    public static T RequireService<T>(this T endpoints, params string[] services)
        where T : IEndpointConventionBuilder => endpoints.RequireAuthorization(
            policy => policy.AddAuthenticationSchemes(ServiceAuthentication.Name)
                .RequireClaim(ServiceAuthentication.ServiceClaim, services));
}
