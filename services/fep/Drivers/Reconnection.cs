using System.Net.Sockets;
using Tdrc.Hosting;

namespace Tdrc.Fep.Drivers;

internal static class Reconnection
{
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(5);

    /// <summary>Runs a connection again whenever it fails, less and less often while it keeps failing at once.</summary>
    /// <param name="failed">Takes the cause of each failure.</param>
    public static Task KeepAsync(
        Func<CancellationToken, Task> connect, Action<string> failed, TimeProvider wall, CancellationToken cancellation)
    {
        return new Retry(LongestBackOff, wall).KeepAsync(ConnectAsync, cancellation);

        async Task ConnectAsync(CancellationToken stop)
        {
            try
            {
                await connect(stop);
            }
            catch (Exception fault) when (fault is IOException or SocketException)
            {
                failed(fault.Message);
            }
        }
    }
}
