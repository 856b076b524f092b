using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace Tdrc.Hosting;

/// <summary>Finds loopback ports for services that must know each other's before either has started.</summary>
public static class FreePort
{
    private static readonly HashSet<int> Given = [];

    /// <summary>A port below the range from which the system serves outgoing connections, which could take it before it is bound.</summary>
    public static int Next()
    {
        lock (Given)
        {
            while (true)
            {
                var port = RandomNumberGenerator.GetInt32(10_000, 32_000);
                if (IsFree(port) && Given.Add(port))
                {
                    return port;
                }
            }
        }
    }

    public static bool IsFree(int port)
    {
        try
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException fault) when (fault.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
        {
            return false;
        }
    }
}
