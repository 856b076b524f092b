using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Tdrc.Iec104;

/// <summary>Where a controlled station listens.</summary>
public sealed record StationAddress(string Host, int Port)
{
    public const int PlainPort = 2404;
    public const int TlsPort = 19998;

    public bool IsLoopback => new Uri($"tcp://{this}").IsLoopback;

    /// <summary>Reads HOST or HOST:PORT. An IPv6 address goes in brackets if a port follows.</summary>
    public static bool TryParse(string text, int defaultPort, [NotNullWhen(true)] out StationAddress? address)
    {
        var colon = text.LastIndexOf(':');
        var hasPort = colon > 0 && (text.IndexOf(':') == colon || text[colon - 1] == ']');
        var host = (hasPort ? text[..colon] : text).Trim('[', ']');
        var port = defaultPort;
        var isValid = (!hasPort || int.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out port))
            && port is > 0 and <= ushort.MaxValue
            && Uri.CheckHostName(host) != UriHostNameType.Unknown;
        address = isValid ? new StationAddress(host, port) : null;
        return isValid;
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
