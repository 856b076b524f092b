using System.Diagnostics;
using System.Net;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Tests.Browser;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Access;

/// <summary>Behind nginx with deploy/nginx.conf. It changes <c>Host</c>, and here it calls from an address of its own.</summary>
public sealed class ProxyTests(Peers peers, Chromium chromium) : IClassFixture<Chromium>
{
    private const string ProxyAddress = "127.0.0.2";

    private readonly int _port = FreePort.Next();

    [Fact]
    public async Task Behind_a_listed_proxy_the_pages_are_live_and_users_keep_their_own_address()
    {
        await using var tab = await chromium.OpenAsync(trustsAnyCertificate: true);
        await using var rig = await StartAsync(peers);
        await rig.StartScadaAsync(("Scada:Proxies", $"10.0.0.0/8 {ProxyAddress}"));
        await using var nginx = await StartNginxAsync(rig);

        await tab.Page.GotoAsync($"https://localhost:{_port}{new Uri(await rig.LinkAsync(Role.Operator)).PathAndQuery}");
        await tab.SeeAsync("Frequency");
        rig.Feed(At(0, Tags.FrequencyHz, 49.987));

        await tab.SeeAsync("49.987");
        Assert.Empty(tab.Errors);
        Assert.Equal("127.0.0.1", Assert.Single(await rig.ItemsAsync("audit?action=sign-in")).Text("target"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("127.0.0.3")]
    public async Task A_proxy_that_is_not_listed_is_not_believed_and_the_refusal_says_what_to_set(string proxies)
    {
        await using var rig = await StartAsync(peers);
        await rig.StartScadaAsync(("Scada:Proxies", proxies));
        await using var nginx = await StartNginxAsync(rig);
        using var http = peers.Identity(ServiceNames.Observer).OpenHttp(new Uri($"https://localhost:{_port}"), ServiceNames.Scada);
        await http.GetAsync(new Uri(await rig.LinkAsync(Role.Viewer)).PathAndQuery, Stop);
        http.DefaultRequestHeaders.Add("Origin", $"https://localhost:{_port}");

        using var answer = await http.PostAsync("/_blazor/negotiate?negotiateVersion=1", null, Stop);

        Assert.Equal(HttpStatusCode.Forbidden, answer.StatusCode);
        Assert.Contains("Scada:Proxies", await answer.Content.ReadAsStringAsync(Stop));
        Assert.Equal(ProxyAddress, Assert.Single(await rig.ItemsAsync("audit?action=sign-in")).Text("target"));
    }

    private async Task<ChildProcess> StartNginxAsync(Rig rig)
    {
        var program = Peer.Require("nginx", "/usr/sbin");
        var site = (await File.ReadAllTextAsync(Repository.PathOf("deploy/nginx.conf"), Stop))
            .Replace("listen 443", $"listen 127.0.0.1:{_port}")
            .Replace("127.0.0.1:8443", rig.Handle.HttpsUrl.Authority)
            .Replace("/etc/nginx/tdrc", Path.Combine(peers.Secrets, ServiceNames.Scada));
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var configuration = rig.Data.Write("nginx/nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
              access_log off;
              proxy_bind {{ProxyAddress}};
              {{string.Concat(buffers.Select(buffer => $"{buffer}_temp_path {buffer}; "))}}
              {{site}}
            }
            """);
        var nginx = new ChildProcess(new ProcessStartInfo(program, ["-e", "stderr", "-p", rig.Data.Combine("nginx"), "-c", configuration]));
        await nginx.UntilAsync(() => Loopback.IsListeningAsync(_port));
        return nginx;
    }
}
