namespace Tdrc.Fep.Drivers;

internal static class Reconnection
{
    private static readonly TimeSpan FirstBackOff = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(5);

    /// <summary>Runs a connection again whenever it fails, less and less often while it keeps failing at once.</summary>
    /// <param name="failed">Takes the cause of each failure.</param>
    public static async Task KeepAsync(
        Func<CancellationToken, Task> connect, Action<string> failed, TimeProvider wall, CancellationToken cancellation)
    {
        var backOff = FirstBackOff;
        while (true)
        {
            var since = wall.GetTimestamp();
            try
            {
                await connect(cancellation);
            }
            catch (Exception fault) when (fault is IOException or System.Net.Sockets.SocketException)
            {
                failed(fault.Message);
            }

            if (wall.GetElapsedTime(since) > backOff * 2)
            {
                backOff = FirstBackOff;
            }

            await Task.Delay(backOff, wall, cancellation);
            backOff = backOff * 2 < LongestBackOff ? backOff * 2 : LongestBackOff;
        }
    }
}
