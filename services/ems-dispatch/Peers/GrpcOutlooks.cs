using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

internal sealed class GrpcOutlooks(WindForecast.WindForecastClient client, GridCase grid, GridClock clock, TimeProvider wall) : IOutlooks
{
    private static readonly TimeSpan RedispatchLimit = TimeSpan.FromSeconds(20);

    /// <summary>A plan can wait for a service that is still training, and so can anything while the clock stands still.</summary>
    private static readonly TimeSpan LongestLimit = TimeSpan.FromMinutes(3);

    private volatile bool _hasAskedForRedispatch;

    public async Task<FreshOutlook> GetAsync(Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var request = new OutlookRequest
        {
            StartMs = horizon.Start.ToUnixTimeMilliseconds(),
            PeriodMinutes = (int)horizon.Period.TotalMinutes,
            PeriodCount = horizon.PeriodCount,
            GammaLsl = study.GammaLsl,
            GammaWpcl = study.GammaWpcl,
            Band = EnumText.Of(study.Band),
            Samples = study.Samples,
            Clusters = study.Clusters,
            Scenarios = EnumText.Of(study.Scenarios),
            Seed = study.Seed,
        };
        var limit = LimitFor(horizon);
        try
        {
            var reply = await client.GetOutlookAsync(request, null, (wall.GetUtcNow() + limit).UtcDateTime, cancellation);
            return new FreshOutlook(OutlookMessages.Read(reply, grid.Farms, horizon), reply.IsFallback, reply.Notes);
        }
        catch (InputException fault)
        {
            throw new NoOutlookException(fault.Message);
        }
        catch (RpcException fault) when (!cancellation.IsCancellationRequested)
        {
            throw new NoOutlookException(fault.Status.Detail);
        }
    }

    /// <summary>
    /// At a first start the model is still being trained. The first re-dispatch waits for it, for up to an interval of grid time, and
    /// does not move units on persistence only to move them back.
    /// </summary>
    private TimeSpan LimitFor(Timeframe horizon)
    {
        if (clock.Speed == 0 || horizon.Period * horizon.PeriodCount > Redispatch.LookAhead)
        {
            return LongestLimit;
        }

        var seconds = _hasAskedForRedispatch ? 0 : horizon.Period.TotalSeconds / clock.Speed;
        _hasAskedForRedispatch = true;
        return TimeSpan.FromSeconds(Math.Clamp(seconds, RedispatchLimit.TotalSeconds, LongestLimit.TotalSeconds));
    }
}
