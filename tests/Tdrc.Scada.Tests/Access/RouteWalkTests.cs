using System.Text.RegularExpressions;
using Google.Protobuf.WellKnownTypes;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Routing;
using Tdrc.Hosting;
using Tdrc.Scada.Access;

namespace Tdrc.Scada.Tests.Access;

/// <summary>Takes the routes from the running service, so that a new one is covered without being listed here.</summary>
public sealed partial class RouteWalkTests(Peers peers)
{
    private static readonly string[] Open =
        ["/health/live", "/health/ready", "/sign-in", "/sign-in/link", "/sign-in/base.css", "/sign-in/icon.svg"];

    [Fact]
    public async Task Every_route_but_health_and_sign_in_refuses_the_anonymous_and_the_under_privileged()
    {
        await using var rig = await StartAsync(peers);
        var (anonymous, forged) = (rig.Http(), rig.Http("tdrc_made_up"));
        Dictionary<Role, (HttpClient Token, HttpClient Session)> callers = [];
        foreach (var role in System.Enum.GetValues<Role>())
        {
            callers[role] = (await rig.HttpAsync(role), await rig.SessionAsync(role));
        }

        var routes = RoutesOf(rig).Where(route => !Open.Contains(route.Path)).ToList();
        Assert.Contains(("POST", "/_blazor/negotiate"), routes);
        Assert.Contains(("GET", "/api/v1/stream"), routes);
        Assert.Contains(("GET", "/grid"), routes);
        foreach (var (method, path) in routes)
        {
            await ExpectAsync(anonymous, 401, 302);
            await ExpectAsync(forged, 401, 302);
            var isApi = path.StartsWith("/api/", StringComparison.Ordinal);
            foreach (var (role, (token, session)) in callers.Where(caller => caller.Key < LeastRole(method, path)))
            {
                await ExpectAsync(isApi ? token : session, 403);
            }

            if (isApi && method != "GET")
            {
                await ExpectAsync(callers[Role.Administrator].Session, 401);
            }

            if (isApi)
            {
                Assert.DoesNotContain(await StatusAsync(callers[LeastRole(method, path)].Token), new[] { 302, 401, 403, 500 });
            }

            async Task ExpectAsync(HttpClient caller, params int[] expected)
            {
                var status = await StatusAsync(caller);
                Assert.True(expected.Contains(status), $"{method} {path} answered {status}");
            }

            async Task<int> StatusAsync(HttpClient caller)
            {
                using var request = new HttpRequestMessage(new HttpMethod(method), path);
                using var response = await caller.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Stop);
                return (int)response.StatusCode;
            }
        }

        Assert.Equal(401, (int)(await rig.Api.GetAsync("/metrics", Stop)).StatusCode);
    }

    [Fact]
    public async Task Every_gRPC_method_admits_only_its_own_services()
    {
        await using var rig = await StartAsync(peers);
        var methods = rig.Get<EndpointDataSource>().Endpoints.Select(route => route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method)
            .OfType<IMethod>().ToList();
        var tls = peers.Identity(ServiceNames.Ems).ClientTls(ServiceNames.Scada);
        tls.ClientCertificates = null;
        using var nameless = GrpcChannel.ForAddress(
            rig.ServiceUrl, new() { HttpHandler = new SocketsHttpHandler { SslOptions = tls, UseProxy = false } });
        var channels = ServiceNames.Identities.ToDictionary(name => name, rig.Channel);

        Assert.Equal(10, methods.Count);
        foreach (var method in methods)
        {
            Assert.Equal(StatusCode.Unauthenticated, await CallAsync(nameless, method));
            foreach (var (name, channel) in channels)
            {
                var isAdmitted = method.ServiceName switch
                {
                    "tdrc.v1.GridTime" => name is ServiceNames.Gateway,
                    "tdrc.v1.GridData" => name is ServiceNames.Ems or ServiceNames.Forecast,
                    _ => name is ServiceNames.Ems,
                };
                Assert.Equal(!isAdmitted, await CallAsync(channel, method) == StatusCode.PermissionDenied);
            }
        }
    }

    [Fact]
    public async Task The_live_channel_refuses_a_page_from_another_origin()
    {
        await using var rig = await StartAsync(peers);
        var session = await rig.SessionAsync(Role.Viewer);
        Assert.Equal(200, (int)(await session.PostAsync("/_blazor/negotiate?negotiateVersion=1", null, Stop)).StatusCode);

        session.DefaultRequestHeaders.Add("Origin", "http://127.0.0.1:1");

        Assert.Equal(403, (int)(await session.PostAsync("/_blazor/negotiate?negotiateVersion=1", null, Stop)).StatusCode);
    }

    private static Role LeastRole(string method, string path) =>
        path.Contains("/users") || path.Contains("/tokens") || path.Contains("/links/") ? Role.Administrator
        : path.Contains("audit") || (method != "GET" && path.StartsWith("/api/", StringComparison.Ordinal)) ? Role.Operator
        : Role.Viewer;

    private static IEnumerable<(string Method, string Path)> RoutesOf(Rig rig) =>
        rig.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
        .SelectMany(route => (route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"]).Select(method =>
            (method, "/" + Parameter().Replace(route.RoutePattern.RawText!.Replace("{documentName}", "v1"), "1").TrimStart('/'))));

    private static async Task<StatusCode> CallAsync(GrpcChannel channel, IMethod method)
    {
        var empty = Marshallers.Create(_ => [], _ => new Empty());
        try
        {
            var call = new Method<Empty, Empty>(MethodType.Unary, method.ServiceName, method.Name, empty, empty);
            await channel.CreateCallInvoker().AsyncUnaryCall(call, null, new CallOptions(cancellationToken: Stop), new Empty());
            return StatusCode.OK;
        }
        catch (RpcException refused)
        {
            return refused.StatusCode;
        }
    }

    [GeneratedRegex("{[^}]*}")]
    private static partial Regex Parameter();
}
