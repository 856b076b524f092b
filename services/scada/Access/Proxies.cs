using Microsoft.AspNetCore.HttpOverrides;
using Tdrc.Hosting;

namespace Tdrc.Scada.Access;

/// <summary>Takes a listed reverse proxy's word for the user's address, host and scheme, and nobody else's.</summary>
internal static class Proxies
{
    public static void UseProxies(this WebApplication app, ScadaSettings settings)
    {
        var networks = settings.Proxies.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)
            .Select(entry => Networks.Parse(entry, "setting Scada:Proxies")).ToList();

        // With an empty list the middleware would believe everybody.
        if (networks.Count == 0)
        {
            return;
        }

        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        networks.ForEach(options.KnownIPNetworks.Add);
        app.UseForwardedHeaders(options);
    }
}
