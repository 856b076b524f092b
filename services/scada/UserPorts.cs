using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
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
        var tls = string.IsNullOrEmpty(settings.CertificateFile)
            ? new HttpsConnectionAdapterOptions { ServerCertificate = service.Identity.Certificate }
            : Load(settings.CertificateFile, settings.KeyFile);
        service.Web.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(service.Platform.ListenAddress(), settings.Port, listener => (_https = listener).UseHttps(tls));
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

    /// <summary>The file may go on with intermediate certificates, which a client needs to reach an authority that it trusts.</summary>
    private static HttpsConnectionAdapterOptions Load(string certificateFile, string? keyFile)
    {
        try
        {
            X509Certificate2Collection chain = [];
            chain.ImportFromPemFile(certificateFile);
            return new() { ServerCertificate = PemCertificate.Load(certificateFile, keyFile), ServerCertificateChain = chain };
        }
        catch (Exception error) when (error is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(certificateFile, "", $"not a usable PEM certificate with its key: {error.Message}");
        }
    }
}
