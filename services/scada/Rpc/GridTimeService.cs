using Grpc.Core;
using Tdrc.V1;

namespace Tdrc.Scada.Rpc;

internal sealed class GridTimeService(Clocks clocks) : GridTime.GridTimeBase
{
    public override Task<Reached> GetReached(ReachedRequest request, ServerCallContext context) =>
        Task.FromResult(new Reached { TimeMs = Math.Max(clocks.GridMs, clocks.StoredUntilMs) });
}
