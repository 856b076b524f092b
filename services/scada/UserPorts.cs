using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Tdrc.Cases;
using Tdrc.Hosting;

namespace Tdrc.Scada;

/// <summary>The ports for people and scripts. Neither asks for a client certificate.</summary>
internal sealed class UserPorts
{
    private ListenOptions? _https;
    private ListenOptions? _http;

    public UserPorts(ServiceBuilder service, ScadaSettings settings)
    {
        var certificate = string.IsNullOrEmpty(settings.CertificateFile)
            ? service.Identity.Certificate
            : Load(settings.CertificateFile, settings.KeyFile);
        service.Web.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(service.Platform.ListenAddress(), settings.Port, listener => (_https = listener).UseHttps(certificate));
            if (settings.HttpPort is { } port)
            {
                kestrel.Listen(IPAddress.Loopback, port, listener => (_http = listener).Protocols = HttpProtocols.Http1);
            }
        });
    }

    public Uri HttpsUrl => UrlOf("https", _https) ?? throw new InvalidOperationException("SCADA has not started.");

    public Uri? HttpUrl => UrlOf("http", _http);

    private static Uri? UrlOf(string scheme, ListenOptions? listener) => listener?.IPEndPoint switch
    {
        null => null,
        var bound when bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any) =>
            new Uri($"{scheme}://localhost:{bound.Port}"),
        var bound => new Uri($"{scheme}://{bound}"),
    };

    private static X509Certificate2 Load(string certificateFile, string? keyFile)
    {
        try
        {
            // TLS on Windows cannot use a key that came straight from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
        }
        catch (Exception error) when (error is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(certificateFile, "", $"not a usable PEM certificate with its key: {error.Message}");
        }
    }
}
