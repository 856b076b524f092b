using System.Net;
using Tdrc.Cases;

namespace Tdrc.Fep.Lists;

/// <summary>Cells that the protocols read alike.</summary>
internal static class ListCells
{
    private const double LongestSeconds = 48 * 3600;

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
                endpoints.Add(new DnsEndPoint(uri.DnsSafeHost, port));
            }
            else
            {
                row.Fail("endpoints", $"{Spelling.Quote(text)} is not {(usualPort is null ? "" : "HOST or ")}HOST:PORT");
            }
        }

        return endpoints;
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
