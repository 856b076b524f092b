using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace Tdrc.Hosting;

/// <summary>The HTTPS port on which a service answers the others. A caller is known by its client certificate.</summary>
public sealed class ServicePort
{
    private ListenOptions? _listener;

    /// <summary>The port that was bound, once the service has started.</summary>
    public int Number => _listener?.IPEndPoint?.Port ?? throw new InvalidOperationException("The service has not started.");

    internal static void AddTo(WebApplicationBuilder web, PlatformSettings settings, ServiceIdentity identity)
    {
        var port = new ServicePort();
        web.Services.AddSingleton(port);
        web.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(settings.ListenAddress(), settings.ServicePort, listener =>
            {
                port._listener = listener;
                listener.UseHttps(identity.Certificate, tls =>
                {
                    // Health checks come with no certificate; every other route asks for one through RequireService.
                    tls.ClientCertificateMode = ClientCertificateMode.AllowCertificate;
                    tls.ClientCertificateValidation = (certificate, _, _) => identity.Trusts(certificate);
                });
            });
        });
        web.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = ServiceIdentity.LargestMessageBytes);
        // The core alone: the full AddAuthentication also starts data protection, which writes keys to the user's home folder.
        web.Services.AddAuthenticationCore(schemes => schemes.AddScheme<ServiceAuthentication>(ServiceAuthentication.Name, null));
        web.Services.AddWebEncoders().AddOptions<AuthenticationSchemeOptions>();
        web.Services.AddAuthorization();
    }
}
