using System.Net;
using Tdrc.Cases;

namespace Tdrc.Fep.Lists;

/// <summary>Cells that the protocols read alike.</summary>
internal static class ListCells
{
    private const double LongestSeconds = 48 * 3600;

    /// <summary>With the dot that may end it.</summary>
    private const int LongestHostName = 254;

    public static TimeSpan? Seconds(this CsvRow row, string column) =>
        row.OptionalNumber(column, 0.01, LongestSeconds) is { } seconds && !double.IsNaN(seconds) ? TimeSpan.FromSeconds(seconds) : null;

    /// <param name="usualPort">Null where the row must give one.</param>
    public static List<DnsEndPoint> Endpoints(this CsvRow row, int? usualPort)
    {
        List<DnsEndPoint> endpoints = [];
        foreach (var text in row.Text("endpoints").Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri is { PathAndQuery: "/", UserInfo: "", Fragment: "" }
                && (uri.IsDefaultPort ? usualPort : uri.Port) is > 0 and var port)
            {
                row.CheckHostName(uri.DnsSafeHost);
                endpoints.Add(new DnsEndPoint(uri.DnsSafeHost, port));
            }
            else
            {
                row.Fail("endpoints", $"{Spelling.Quote(text)} is not {(usualPort is null ? "" : "HOST or ")}HOST:PORT");
            }
        }

        return endpoints;
    }

    /// <summary>The resolver takes a longer name for a fault of the program, and not for a host that is away.</summary>
    public static void CheckHostName(this CsvRow row, string host)
    {
        if (host.Length > LongestHostName)
        {
            row.Fail("endpoints", $"{Spelling.Quote(host)} is longer than a host name can be; give the device's name or address");
        }
    }

    /// <summary>A row that asks for TLS must not get a plain link in silence.</summary>
    public static void RefuseTls(this CsvRow row, string protocol)
    {
        if (row.OptionalFlag("tls") == true || !row.IsEmpty("certificates"))
        {
            row.Fail("tls", $"{protocol} has no security; leave tls and certificates empty, and keep the link on a network of its own");
        }
    }
}
