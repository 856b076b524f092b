using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>The platform's own authority. It keeps its key in <c>authority/</c> and gives each identity a folder beside that.</summary>
public static class CertificateAuthority
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>Apple's systems refuse a server certificate that lasts more than 825 days.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(820);
    private static readonly TimeSpan RenewalMargin = TimeSpan.FromDays(365);

    /// <summary>Makes what is missing in <paramref name="secretsFolder"/>, renews what is in its last year, and leaves the rest.</summary>
    /// <param name="moreHosts">Names or addresses under which the services are reached, besides loopback and their own names.</param>
    public static void Ensure(string secretsFolder, TimeProvider wall, params IReadOnlyList<string> moreHosts)
    {
        var root = new DataFolder(secretsFolder);
        var now = wall.GetUtcNow();
        using var authority = OpenAuthority(new DataFolder(root.PathOf("authority")), now);
        foreach (var name in ServiceNames.Identities)
        {
            var folder = new DataFolder(root.PathOf(name));
            using var present = TryRead(folder);
            if (present is null
                || present.Issuer != authority.Subject
                || !HoldsAuthority(folder, authority)
                || present.NotAfter < now + RenewalMargin
                || !moreHosts.All(host => present.MatchesHostname(host)))
            {
                Issue(folder, name, ["localhost", "127.0.0.1", "::1", name, .. moreHosts, .. HostsIn(present)], authority, now);
            }
        }
    }

    private static X509Certificate2 OpenAuthority(DataFolder folder, DateTimeOffset now)
    {
        if (File.Exists(folder.PathOf(ServiceIdentity.CertificateFile)))
        {
            return TryRead(folder) ?? throw new InputException(
                folder.Path, "", "the authority's certificate or key is damaged; restore it, or delete this folder to start a new one.");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=TDRC Platform {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        var authority = request.CreateSelfSigned(now.AddDays(-2), now.AddYears(30));
        Save(folder, authority, key);
        return authority;
    }

    private static void Issue(DataFolder folder, string name, IEnumerable<string> hosts, X509Certificate2 authority, DateTimeOffset now)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Distinct())
        {
            if (IPAddress.TryParse(host, out var address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                names.AddDnsName(host);
            }
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new(ServerAuthentication), new(ClientAuthentication)], false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
        using var certificate = request.Create(authority, now.AddDays(-1), now + Lifetime, RandomNumberGenerator.GetBytes(16));
        folder.Write(ServiceIdentity.AuthorityFile, authority.ExportCertificatePem() + "\n");
        Save(folder, certificate, key);
    }

    /// <summary>The certificate goes last, so that a folder which has one is complete.</summary>
    private static void Save(DataFolder folder, X509Certificate2 certificate, ECDsa key)
    {
        folder.Write(ServiceIdentity.KeyFile, key.ExportPkcs8PrivateKeyPem() + "\n");
        folder.Write(ServiceIdentity.CertificateFile, certificate.ExportCertificatePem() + "\n");
    }

    private static bool HoldsAuthority(DataFolder folder, X509Certificate2 authority)
    {
        var path = folder.PathOf(ServiceIdentity.AuthorityFile);
        return File.Exists(path) && File.ReadAllText(path).Contains(authority.ExportCertificatePem(), StringComparison.Ordinal);
    }

    private static X509Certificate2? TryRead(DataFolder folder)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(
                folder.PathOf(ServiceIdentity.CertificateFile), folder.PathOf(ServiceIdentity.KeyFile));
        }
        catch (Exception fault) when (fault is FileNotFoundException or CryptographicException or ArgumentException)
        {
            return null;
        }
    }

    private static IEnumerable<string> HostsIn(X509Certificate2? certificate) =>
        certificate?.Extensions.OfType<X509SubjectAlternativeNameExtension>()
            .SelectMany(names =>
                names.EnumerateDnsNames().Concat(names.EnumerateIPAddresses().Select(address => address.ToString()))) ?? [];
}
