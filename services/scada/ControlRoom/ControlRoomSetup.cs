using System.Security.Cryptography;
using System.Text;
using Microsoft.Net.Http.Headers;
using Tdrc.Charts;
using Tdrc.Scada.Access;
using Tdrc.Scada.ControlRoom.Charts;
using Tdrc.Scada.ControlRoom.Grid;
using Tdrc.Scada.ControlRoom.Layout;
using Tdrc.Scada.ControlRoom.Shell;

namespace Tdrc.Scada.ControlRoom;

internal static class ControlRoomSetup
{
    public static void AddControlRoom(this IServiceCollection services)
    {
        // A page that loses its connection loads anew, so nothing is kept for it to come back to.
        services.AddRazorComponents().AddInteractiveServerComponents(circuits => circuits.DisconnectedCircuitMaxRetained = 0);
        services.AddHttpContextAccessor().AddScoped<Session>();
        services.AddSingleton<TrendSource>().AddSingleton<GridState>().AddSingleton<Elements>();
        services.AddSingleton<GridLayout>().AddSingleton<LiveLooks>();
    }

    public static void MapControlRoom(this WebApplication app)
    {
        app.MapAsset($"{SignInRoutes.Path}/base.css", "text/css").AllowAnonymous();
        app.MapAsset($"{SignInRoutes.Path}/icon.svg", "image/svg+xml").AllowAnonymous();
        app.MapAsset("/assets/room.css", "text/css");
        app.MapAsset("/assets/diagram.css", "text/css");
        app.MapContent("/assets/charts.css", "text/css", Encoding.UTF8.GetBytes(Svg.StyleSheet()));
        app.MapAsset("/assets/room.js", "text/javascript");
        app.MapAsset("/_framework/blazor.web.js", "text/javascript");
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(server => server.ContentSecurityFrameAncestorsPolicy = "'none'")
            .RequireRole(Role.Viewer);
    }

    private static RouteHandlerBuilder MapAsset(this WebApplication app, string path, string contentType)
    {
        using var resource = typeof(ControlRoomSetup).Assembly.GetManifestResourceStream(Path.GetFileName(path))
            ?? throw new InvalidOperationException($"The build did not embed {path}.");
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return app.MapContent(path, contentType, content);
    }

    private static RouteHandlerBuilder MapContent(this WebApplication app, string path, string contentType, byte[] content)
    {
        var version = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(content))}\"");
        return app.MapGet(path, (HttpResponse response) =>
        {
            response.Headers.CacheControl = "no-cache";
            return TypedResults.Bytes(content, $"{contentType}; charset=utf-8", entityTag: version);
        });
    }
}
