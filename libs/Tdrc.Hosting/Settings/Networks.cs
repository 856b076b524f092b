using System.Net;
using Tdrc.Cases;

namespace Tdrc.Hosting;

public static class Networks
{
    /// <summary>A network, or a single address as a network of its own.</summary>
    /// <param name="source">The setting that gave the text, for the message if it is wrong.</param>
    public static IPNetwork Parse(string text, string source) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new IPNetwork(address, address.GetAddressBytes().Length * 8)
        : throw new InputException(source, "", $"{Spelling.Quote(text)} is neither an IP address nor a network such as 10.0.0.0/24.");
}
