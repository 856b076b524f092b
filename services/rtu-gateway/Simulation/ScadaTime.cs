using Grpc.Core;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Gateway.Simulation;

/// <summary>How far grid time has come at SCADA, which knows it also when the gateway's own record is lost or old.</summary>
internal sealed class ScadaTime(GridTime.GridTimeClient scada, TimeProvider wall)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(20);

    /// <summary>Blocks, as nothing of the gateway can be built before it.</summary>
    /// <returns>Null if SCADA has no history, or has not answered within <paramref name="longestWait"/>.</returns>
    public DateTimeOffset? Ask(TimeSpan longestWait)
    {
        var retry = new Retry(TimeSpan.FromSeconds(1), wall) { GiveUpAfter = longestWait };
        try
        {
            var reached = retry.RunAsync(CallAsync, IsAway, CancellationToken.None).GetAwaiter().GetResult();
            return reached.TimeMs > 0 ? DateTimeOffset.FromUnixTimeMilliseconds(reached.TimeMs) : null;
        }
        catch (RpcException)
        {
            return null;
        }
    }

    private static bool IsAway(Exception fault) =>
        fault is RpcException { StatusCode: StatusCode.Unavailable or StatusCode.DeadlineExceeded };

    private Task<Reached> CallAsync(CancellationToken cancellation) => scada.GetReachedAsync(
        new ReachedRequest(), deadline: (wall.GetUtcNow() + CallTimeout).UtcDateTime, cancellationToken: cancellation).ResponseAsync;
}
