using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Tdrc.Hosting.Tests;

public sealed class TraceTests
{
    [Fact]
    public async Task A_span_reaches_the_collector_under_its_services_name()
    {
        var port = FreePort.Next();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(System.Net.IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http2));
        await using var collector = builder.Build();
        ConcurrentQueue<string> received = [];
        collector.Run(async http => received.Enqueue(await new StreamReader(http.Request.Body).ReadToEndAsync()));
        await collector.StartAsync(TestContext.Current.CancellationToken);
        await using var testbed = await ServiceTestbed.StartAsync();
        var ems = await testbed.StandInAsync(ServiceNames.Ems, ("Platform:OtlpUrl", $"http://127.0.0.1:{port}"));

        ems.Services.GetRequiredService<Instruments>().Traces.StartActivity("a test's span")?.Dispose();

        await Wait.UntilAsync(() => received.Any(export => export.Contains("a test's span") && export.Contains(ServiceNames.Ems)));
    }
}
