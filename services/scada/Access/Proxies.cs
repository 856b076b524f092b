using System.Net;
using Microsoft.AspNetCore.HttpOverrides;
using IPNetwork = System.Net.IPNetwork;

namespace Tdrc.Scada.Access;

/// <summary>Takes a listed reverse proxy's word for the user's address, host and scheme, and nobody else's.</summary>
internal static class Proxies
{
    /// <returns>Null if an entry is neither an address nor a network.</returns>
    public static List<IPNetwork>? Parse(string list)
    {
        List<IPNetwork> networks = [];
        foreach (var entry in list.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            if (IPNetwork.TryParse(entry, out var network))
            {
                networks.Add(network);
            }
            else if (IPAddress.TryParse(entry, out var address))
            {
                networks.Add(new IPNetwork(address, address.GetAddressBytes().Length * 8));
            }
            else
            {
                return null;
            }
        }

        return networks;
    }

    public static void UseProxies(this WebApplication app, ScadaSettings settings)
    {
        // With an empty list the middleware would believe everybody.
        if (Parse(settings.Proxies) is not [_, ..] networks)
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
