using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;
using Tdrc.Cases;

namespace Tdrc.Scada.Storage;

/// <summary>A URL as psql reads it. <see cref="Uri"/> cannot: it may name several hosts, a socket's folder, or no host at all.</summary>
internal static partial class LibpqUrl
{
    /// <summary>libpq's names for the parameters that Npgsql calls otherwise.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["hostaddr"] = "Host",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["require_auth"] = "Require Auth",
        ["target_session_attrs"] = "Target Session Attributes",
        ["connect_timeout"] = "Timeout",
        ["client_encoding"] = "Client Encoding",
        ["application_name"] = "Application Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    /// <summary>In Npgsql's spelling, which it insists on.</summary>
    private static readonly string[] AuthenticationMethods = ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"];

    /// <exception cref="FormatException">It is no such URL.</exception>
    /// <exception cref="InputException">A parameter cannot be honoured. Its value is left out, as it may be a password.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string url, string setting)
    {
        var parts = Shape().Match(url);
        if (!parts.Success)
        {
            throw new FormatException();
        }

        string? Part(string name) => parts.Groups[name].Length > 0 ? Uri.UnescapeDataString(parts.Groups[name].Value) : null;
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = Part("host") is { } host && parts.Groups["more"].Length == 0 ? host.Trim('[', ']') : Part("hosts"),
            Username = Part("user"),
            Password = Part("password"),
            Database = Part("database"),
        };
        if (Part("port") is { } port && parts.Groups["more"].Length == 0)
        {
            address.Port = ushort.Parse(port, CultureInfo.InvariantCulture);
        }

        foreach (var parameter in parts.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var pair = Array.ConvertAll(parameter.Split('=', 2), Uri.UnescapeDataString);
            try
            {
                Set(address, pair[0], pair.ElementAtOrDefault(1) ?? "");
            }
            catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
            {
                var cause = Keywords.ContainsKey(pair[0]) || address.ContainsKey(pair[0])
                    ? "it cannot take this value here; change it or leave it out."
                    : "our PostgreSQL client has no such parameter; leave it out.";
                throw new InputException(setting, $"parameter {Spelling.Quote(pair[0])}", cause);
            }
        }

        return address;
    }

    private static void Set(NpgsqlConnectionStringBuilder address, string key, string value)
    {
        switch (key, value)
        {
            case ("sslmode", _):
                address[key] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            case ("sslrootcert", "system"):
                address.SslMode = SslMode.VerifyFull;
                break;
            case ("require_auth", _):
                address.RequireAuth = AuthenticationMethods.Aggregate(
                    value.Replace("-", "", StringComparison.Ordinal),
                    (text, method) => text.Replace(method, method, StringComparison.OrdinalIgnoreCase));
                break;
            case ("keepalives", "0" or "1"):
                address.TcpKeepAlive = value == "1";
                break;
            case ("load_balance_hosts", "disable" or "random"):
                address.LoadBalanceHosts = value == "random";
                break;
            case ("fallback_application_name", _):
                address.ApplicationName ??= value;
                break;
            case ("sslsni", "1") or ("sslcompression", "0"):
                // Npgsql does so anyway.
                break;
            default:
                address[Keywords.GetValueOrDefault(key, key)] = value;
                break;
        }
    }

    [GeneratedRegex("""
        ^\w+://
        ((?<user>[^:@/]*)(:(?<password>[^/]*))?@)?
        (?<hosts>(?<host>\[[^\]]+\]|[^:/?,@]*)(:(?<port>\d*))?(?<more>(,(\[[^\]]+\]|[^:/?,@]+)(:\d+)?)*))
        (/(?<database>[^?]*))?
        (\?(?<query>.*))?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Shape();
}
