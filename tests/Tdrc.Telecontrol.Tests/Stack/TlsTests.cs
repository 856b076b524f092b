using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Time.Testing;
using Tdrc.Hosting;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

public sealed class TlsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public TlsTests() => CertificateAuthority.Ensure(_folder.Combine("ours"), TimeProvider.System);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Only_the_named_peer_of_the_own_authority_gets_in()
    {
        CertificateAuthority.Ensure(_folder.Combine("theirs"), TimeProvider.System);
        await using var bench = StartStation();
        var foreign = Of("fep", "theirs") with { Authorities = Of("fep").Authorities };

        await AssertRefusedAsync(bench, Of("forecast"), "does not carry the expected name");
        await AssertRefusedAsync(bench, foreign, "is not trusted");
        await AssertRefusedAsync(bench, security: null, "refused");

        bench.Raise(0, 500);
        Assert.Equal(500, (await (await ConnectAsync(bench, Of("fep"))).EventsUpToAsync(499)).Count);
    }

    [Fact]
    public async Task A_master_refuses_a_station_with_another_name()
    {
        await using var bench = StartStation();

        var fault = await Assert.ThrowsAsync<IOException>(() => ConnectAsync(bench, Of("fep") with { PeerNames = ["substation-7"] }));

        Assert.Contains("'rtu-gateway' does not carry the expected name", fault.Message);
    }

    [Fact]
    public async Task A_revoked_peer_is_refused_from_its_next_handshake_and_a_damaged_list_refuses_all()
    {
        await using var bench = StartStation();
        await ConnectAsync(bench, Of("fep"));

        Revoke("scada");
        await ConnectAsync(bench, Of("fep"));
        Revoke("fep");
        await AssertRefusedAsync(bench, Of("fep"), "is revoked");
        _folder.Write("ours/rtu-gateway/ca.crl", "not a list");
        await AssertRefusedAsync(bench, Of("fep"), "cannot be read");
    }

    [Fact]
    public async Task A_peer_that_never_shakes_hands_loses_its_slot_at_t0()
    {
        await using var bench = StartStation();
        var silent = await bench.ConnectAsync(start: false);

        await Wait.UntilAsync(() =>
        {
            bench.Time.Advance(TimeSpan.FromSeconds(30));
            return silent.Client.Closed.IsCompleted && bench.Server.Status().Connections == 0;
        });
    }

    [Theory]
    [InlineData("-tls1_3", "K", "KEYUPDATE")]
    [InlineData("-tls1_2", "R", "RENEGOTIATING")]
    public async Task The_link_survives_new_keys_asked_for_by_OpenSSL(string version, string order, string echo)
    {
        await using var bench = StartStation();
        var own = _folder.Combine("ours/fep");
        string[] arguments = ["s_client", version, "-connect", $"{bench.Address}", "-cert", $"{own}/tls.crt", "-key", $"{own}/tls.key"];
        var start = new ProcessStartInfo(Peer.Require("openssl"), arguments);
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        using var openssl = Process.Start(start)!;
        try
        {
            await Wait.UntilAsync(() => bench.Log.Any(line => line.EndsWith(": connected", StringComparison.Ordinal)));
            await openssl.StandardInput.WriteAsync($"{order}\n");
            while (await openssl.StandardError.ReadLineAsync(Cancel) is { } line && !line.Contains(echo))
            {
            }

            await openssl.StandardInput.BaseStream.WriteAsync(Hex("68 04 07000000"), Cancel);
            await openssl.StandardInput.BaseStream.FlushAsync(Cancel);

            await Wait.UntilAsync(() => bench.Server.Status() is { IsStarted: true } or { Connections: 0 });
            Assert.True(bench.Server.Status().IsStarted, string.Join('\n', bench.Log));
        }
        finally
        {
            openssl.Kill();
        }
    }

    private static Task<Master> ConnectAsync(Bench bench, LinkSecurity? security) =>
        bench.ConnectAsync(options: new ClientOptions { Security = security, Link = new() { W = 1 }, Timers = new FakeTimeProvider() });

    private static async Task AssertRefusedAsync(Bench bench, LinkSecurity? security, string cause)
    {
        bench.Log.Clear();
        await Assert.ThrowsAnyAsync<IOException>(() => ConnectAsync(bench, security));
        await Wait.UntilAsync(() => bench.Log.Any(line => line.Contains(cause)));
    }

    private LinkSecurity Of(string name, string authority = "ours") => LinkSecurity.Load(_folder.Combine($"{authority}/{name}"));

    private Bench StartStation() => new(options => options with { Security = Of("rtu-gateway") with { PeerNames = ["fep"] } });

    private void Revoke(string name)
    {
        using var authority = X509Certificate2.CreateFromPemFile(
            _folder.Combine("ours/authority/tls.crt"), _folder.Combine("ours/authority/tls.key"));
        var list = new CertificateRevocationListBuilder();
        list.AddEntry(Of(name).Certificate);
        var octets = list.Build(authority, 1, TimeProvider.System.GetUtcNow().AddDays(1), HashAlgorithmName.SHA256);
        _folder.Write("ours/rtu-gateway/ca.crl", PemEncoding.WriteString("X509 CRL", octets));
    }
}
