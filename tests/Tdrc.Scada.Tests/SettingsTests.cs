using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Tdrc.Cases;
using Tdrc.Scada.Access;
using Tdrc.V1;

namespace Tdrc.Scada.Tests;

public sealed class SettingsTests(Peers peers)
{
    [Fact]
    public async Task A_limit_from_the_settings_adds_to_the_built_in_ones_or_replaces_one()
    {
        await using var rig = await StartAsync(peers);
        await rig.StartScadaAsync(
            ("Scada:Limits:0:Tag", Tags.WindMw), ("Scada:Limits:0:High", "500"), ("Scada:Limits:0:Priority", "low"),
            ("Scada:Limits:1:Tag", Tags.FrequencyHz), ("Scada:Limits:1:Name", "emergency"), ("Scada:Limits:1:Low", "48"));

        rig.Feed(At(1, Tags.WindMw, 501), At(1, Tags.FrequencyHz, 49.4));

        var alarm = Assert.Single(await rig.ItemsAsync("alarms"));
        Assert.Equal(($"point.{Tags.WindMw}.limit", "low"), (alarm.Text("key"), alarm.Text("priority")));
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            rig.StartScadaAsync(("Scada:Limits:0:Tag", Tags.WindMw), ("Scada:Limits:0:Low", "9"), ("Scada:Limits:0:High", "1")));
        Assert.Contains("Limits:0", refusal.Message);
    }

    [Fact]
    public async Task A_demoted_first_administrator_is_restored_only_when_that_is_asked_for()
    {
        await using var rig = await StartAsync(peers);
        await rig.LinkAsync(Role.Administrator);
        await rig.Get<Accounts>().SetRoleAsync("test", "admin", Role.Viewer);

        await rig.StartScadaAsync();
        Assert.Equal(Role.Viewer, rig.Get<Accounts>().Find("admin")?.Role);
        await rig.StartScadaAsync(("Scada:RecoverAdministrator", "true"));
        Assert.Equal(Role.Administrator, rig.Get<Accounts>().Find("admin")?.Role);
    }

    [Fact]
    public async Task The_users_port_serves_a_given_certificate_with_its_chain()
    {
        await using var rig = await StartAsync(peers);
        using var root = Issue("root", null);
        using var intermediate = Issue("intermediate", root);
        using var leaf = Issue("control room", intermediate);
        var chainFile = rig.Data.Write("chain.pem", $"{leaf.ExportCertificatePem()}\n{intermediate.ExportCertificatePem()}");
        var keyFile = rig.Data.Write("key.pem", leaf.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { root },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        using var http = new HttpClient(handler);

        await rig.StartScadaAsync(("Scada:CertificateFile", chainFile), ("Scada:KeyFile", keyFile));

        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync(new Uri(rig.Handle.HttpsUrl, "/health/live"), Stop)).StatusCode);
        var refusal = await Assert.ThrowsAsync<InputException>(() => rig.StartScadaAsync(("Scada:CertificateFile", chainFile)));
        Assert.Contains("chain.pem: not a usable PEM certificate with its key", refusal.Message);
    }

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var addresses = new SubjectAlternativeNameBuilder();
        addresses.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(addresses.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var (from, to) = (DateTimeOffset.UnixEpoch.AddYears(30), DateTimeOffset.UnixEpoch.AddYears(130));
        return issuer is null ? request.CreateSelfSigned(from, to) : request.Create(issuer, from, to, [1]).CopyWithPrivateKey(key);
    }
}
