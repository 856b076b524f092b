using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Tdrc.Iec104;

/// <summary>TLS 1.2 or 1.3 in which both ends show a certificate.</summary>
/// <param name="Certificate">This end's, with its private key.</param>
/// <param name="Authorities">The only roots that a peer's certificate may lead to.</param>
public sealed record LinkSecurity(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    /// <summary>
    /// The common names that a peer may have. With none, a station takes any certificate of the authorities, and a master
    /// wants one that names the host it dialled.
    /// </summary>
    public IReadOnlyList<string> PeerNames { get; init; } = [];

    /// <summary>A revocation list, PEM or DER. If the file exists it is read at each handshake; a damaged one refuses every peer.</summary>
    public string? RevocationListPath { get; init; }

    /// <summary>Reads the PEM files <c>tls.crt</c>, <c>tls.key</c> and <c>ca.crt</c>, and heeds <c>ca.crl</c> beside them.</summary>
    /// <exception cref="IOException">A file is missing or damaged.</exception>
    public static LinkSecurity Load(string folder)
    {
        try
        {
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, "tls.crt"), Path.Combine(folder, "tls.key"));
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(Path.Combine(folder, "ca.crt"));

            // TLS on Windows cannot use a key that came straight from PEM.
            var certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
            return authorities.Count > 0
                ? new LinkSecurity(certificate, authorities) { RevocationListPath = Path.Combine(folder, "ca.crl") }
                : throw new CryptographicException("ca.crt holds no certificate.");
        }
        catch (Exception fault) when (fault is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"needs tls.crt, tls.key and ca.crt in PEM. {fault.Message}", fault);
        }
    }

    /// <param name="host">The host dialled, or null at the station's end.</param>
    internal async Task<Stream> SecureAsync(Stream transport, string? host, CancellationToken cancellation)
    {
        string? refusal = null;
        var stream = new SslStream(transport, leaveInnerStreamOpen: false, (_, peer, chain, errors) =>
            (refusal = Refusal(peer as X509Certificate2, chain, errors)) is null);
        var own = SslStreamCertificateContext.Create(Certificate, Authorities, offline: true);
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(Authorities);
        try
        {
            // A resumed session would skip the revocation list.
            await (host is null
                ? stream.AuthenticateAsServerAsync(
                    new SslServerAuthenticationOptions
                    {
                        ServerCertificateContext = own,
                        ClientCertificateRequired = true,
                        CertificateChainPolicy = policy,
                        AllowRenegotiation = true,
                        AllowTlsResume = false,
                    },
                    cancellation)
                : stream.AuthenticateAsClientAsync(
                    new SslClientAuthenticationOptions
                    {
                        TargetHost = host,
                        ClientCertificateContext = own,
                        CertificateChainPolicy = policy,
                        AllowTlsResume = false,
                    },
                    cancellation));
            return stream.SslProtocol >= SslProtocols.Tls12
                ? stream
                : throw new AuthenticationException("the peer's TLS is older than 1.2");
        }
        catch (AuthenticationException fault)
        {
            await stream.DisposeAsync();
            throw new IOException($"TLS failed: {refusal ?? fault.GetBaseException().Message}", fault);
        }
        catch (IOException fault)
        {
            await stream.DisposeAsync();
            throw new IOException("the peer closed the connection during the TLS handshake", fault);
        }
    }

    private string? Refusal(X509Certificate2? peer, X509Chain? chain, SslPolicyErrors errors)
    {
        if (peer is null)
        {
            return "the peer showed no certificate";
        }

        var name = peer.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        if (errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors))
        {
            var reasons = string.Join(", ", chain?.ChainStatus.Select(step => step.Status) ?? []);
            return $"the certificate of '{name}' is not trusted ({reasons})";
        }

        if (PeerNames.Count > 0 ? !PeerNames.Contains(name, StringComparer.OrdinalIgnoreCase) : errors != SslPolicyErrors.None)
        {
            return $"the certificate of '{name}' does not carry the expected name";
        }

        try
        {
            return File.Exists(RevocationListPath) && IsRevoked(peer, RevocationListPath)
                ? $"the certificate of '{name}' is revoked"
                : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            return $"the revocation list {RevocationListPath} cannot be read: {fault.Message}";
        }
    }

    private static bool IsRevoked(X509Certificate2 peer, string path)
    {
        var octets = File.ReadAllBytes(path);
        var list = PemEncoding.TryFindUtf8(octets, out _)
            ? CertificateRevocationListBuilder.LoadPem(System.Text.Encoding.ASCII.GetString(octets), out _)
            : CertificateRevocationListBuilder.Load(octets, out _);

        // The builder has no look-up, but says whether it had an entry to remove.
        return list.RemoveEntry(peer.SerialNumberBytes.Span);
    }
}
