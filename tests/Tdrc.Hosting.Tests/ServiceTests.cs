using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;

namespace Tdrc.Hosting.Tests;

public sealed class ServiceTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("Platform:Mqt", "x", "setting Platform:Mqt: there is no such setting")]
    [InlineData("Platform:Mqtt", "http://localhost", "setting Platform:Mqtt: it must have the form")]
    [InlineData("Platform:Listen", "everywhere", "setting Platform:Listen: 'everywhere' is not an IP address")]
    [InlineData("Platform:ServicePort", "70000", "setting Platform:ServicePort: ")]
    [InlineData("Platform:ServicePort", "many", "'Platform:ServicePort'")]
    [InlineData("Platform:ScadaUrl", "http://localhost:1", "setting Platform:ScadaUrl: it must have the form https")]
    public async Task A_bad_setting_is_refused_by_name_at_start(string key, string value, string message)
    {
        await using var testbed = await ServiceTestbed.StartAsync();

        var fault = await Assert.ThrowsAsync<InputException>(() => testbed.StandInAsync(ServiceNames.Fep, (key, value)));

        Assert.Contains(message, fault.Message);
    }

    [Fact]
    public async Task A_service_is_ready_once_it_follows_the_gateways_clock()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var ems = await testbed.StandInAsync(ServiceNames.Ems);
        using var http = Open(testbed, ServiceNames.Observer, ems, ServiceNames.Ems);
        using var before = await http.GetAsync("/health/ready", Cancellation);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, before.StatusCode);
        Assert.Equal("""{"status":"not_ready","failing":["clock"]}""", await before.Content.ReadAsStringAsync(Cancellation));

        var time = new DateTimeOffset(2012, 10, 1, 0, 0, 0, TimeSpan.Zero);
        var gateway = await testbed.StandInAsync(ServiceNames.Gateway);
        gateway.Services.GetRequiredService<GridClock>().Set(time, speed: 0);
        var clock = ems.Services.GetRequiredService<GridClock>();
        await clock.WaitUntilSetAsync(Cancellation);

        Assert.Equal(time, clock.GetUtcNow());
        Assert.Contains("\"ready\"", await http.GetStringAsync("/health/ready", Cancellation));
    }

    [Fact]
    public async Task A_route_admits_only_the_services_that_it_names()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var scada = new ServiceBuilder(ServiceNames.Scada, GetType().Assembly, testbed.Launch()).Build();
        scada.MapGet("/who", (HttpContext http) => http.User.Identity?.Name).RequireService(ServiceNames.Ems);
        await testbed.RunAsync(scada);
        using var ems = Open(testbed, ServiceNames.Ems, scada, ServiceNames.Scada);
        using var observer = Open(testbed, ServiceNames.Observer, scada, ServiceNames.Scada);
        var trust = testbed.IdentityOf(ServiceNames.Observer).TrustPolicy();
        using var anonymous = new HttpClient(new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = trust }, UseProxy = false });

        Assert.Equal(ServiceNames.Ems, await ems.GetStringAsync("/who", Cancellation));
        Assert.Equal(HttpStatusCode.Forbidden, (await observer.GetAsync("/who", Cancellation)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await anonymous.GetAsync($"{ems.BaseAddress}who", Cancellation)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await anonymous.GetAsync($"{ems.BaseAddress}metrics", Cancellation)).StatusCode);
    }

    [Fact]
    public async Task A_client_refuses_another_service_in_its_peers_place()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var fep = await testbed.StandInAsync(ServiceNames.Fep);
        using var http = Open(testbed, ServiceNames.Ems, fep, ServiceNames.Scada);

        var fault = await Assert.ThrowsAsync<HttpRequestException>(() => http.GetAsync("/health/live", Cancellation));

        Assert.Equal(HttpRequestError.SecureConnectionError, fault.HttpRequestError);
    }

    [Fact]
    public async Task A_services_own_metrics_are_served_to_the_observer()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var fep = await testbed.StandInAsync(ServiceNames.Fep);
        fep.Services.GetRequiredService<Instruments>().Meter.CreateCounter<long>("tdrc.fep.widgets").Add(7);
        using var http = Open(testbed, ServiceNames.Observer, fep, ServiceNames.Fep);

        Assert.Matches(@"(?m)^tdrc_fep_widgets_total\S* 7\b", await http.GetStringAsync("/metrics", Cancellation));
    }

    private static HttpClient Open(ServiceTestbed testbed, string caller, WebApplication service, string expectedName) => testbed
        .IdentityOf(caller)
            .OpenHttp(new Uri($"https://127.0.0.1:{service.Services.GetRequiredService<ServicePort>().Number}"), expectedName);
}
