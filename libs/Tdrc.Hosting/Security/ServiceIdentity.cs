using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;
using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>A certificate from the platform's own authority, with which a service proves who it is and checks its peers.</summary>
public sealed class ServiceIdentity
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    internal const int LargestMessageBytes = 64 << 20;

    private ServiceIdentity(string folder, X509Certificate2 certificate, X509Certificate2 authority)
    {
        Folder = folder;
        Certificate = certificate;
        Authority = authority;
    }

    public string Folder { get; }

    public string Name => NameIn(Certificate);

    /// <summary>Tells this run of the service from every other.</summary>
    public string Instance { get; } = RandomNumberGenerator.GetHexString(12, lowercase: true);

    /// <summary>With its key; good for both ends of a connection.</summary>
    public X509Certificate2 Certificate { get; }

    public X509Certificate2 Authority { get; }

    /// <summary>Reads a folder that <see cref="CertificateAuthority"/> wrote.</summary>
    public static ServiceIdentity Load(string folder, string expectedName)
    {
        ServiceIdentity identity;
        try
        {
            var certificate = PemCertificate.Load(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));
            var authority = X509CertificateLoader.LoadCertificateFromFile(Path.Combine(folder, AuthorityFile));
            identity = new ServiceIdentity(Path.GetFullPath(folder), certificate, authority);
        }
        catch (Exception fault) when (fault is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(folder, "", $"no usable certificate for {expectedName}; `tdrc setup` makes one. {fault.Message}");
        }

        return identity.Name == expectedName
            ? identity
            : throw new InputException(folder, "", $"the certificate is for {identity.Name}, not for {expectedName}.");
    }

    public static string NameIn(X509Certificate2 certificate) => certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);

    /// <summary>Whether the platform's authority issued a peer's certificate, and it is valid now.</summary>
    public bool Trusts(X509Certificate? peer)
    {
        if (peer is not X509Certificate2 certificate)
        {
            return false;
        }

        using var chain = new X509Chain { ChainPolicy = TrustPolicy() };
        return chain.Build(certificate);
    }

    /// <summary>Trusts the platform's authority and no other.</summary>
    public X509ChainPolicy TrustPolicy() => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { Authority },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };

    /// <summary>TLS that shows our certificate and accepts only that of <paramref name="peer"/>.</summary>
    public SslClientAuthenticationOptions ClientTls(string peer) => new()
    {
        ClientCertificates = [Certificate],
        CertificateChainPolicy = TrustPolicy(),
        RemoteCertificateValidationCallback = (_, certificate, _, errors) =>
            errors == SslPolicyErrors.None && certificate is X509Certificate2 shown && NameIn(shown) == peer,
    };

    public HttpClient OpenHttp(Uri url, string peer) => new(Handler(peer)) { BaseAddress = url };

    public GrpcChannel OpenChannel(Uri url, string peer) => GrpcChannel.ForAddress(url, new GrpcChannelOptions
    {
        HttpHandler = Handler(peer),
        DisposeHttpClient = true,
        MaxReceiveMessageSize = LargestMessageBytes,
        // The default backs off to two minutes, which is long to stay blind after a peer has restarted.
        InitialReconnectBackoff = TimeSpan.FromMilliseconds(200),
        MaxReconnectBackoff = TimeSpan.FromSeconds(2),
    });

    private SocketsHttpHandler Handler(string peer) => new() { SslOptions = ClientTls(peer), UseProxy = false };
}
