using Grpc.Core;
using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Ems;

internal sealed class GrpcOutlooks(WindForecast.WindForecastClient client, GridCase grid, TimeProvider wall) : IOutlooks
{
    private static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(30);

    public async Task<FreshOutlook> GetAsync(Horizon horizon, StudySettings study, CancellationToken cancellation)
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
            Seed = study.Seed,
        };
        var reply = await client.GetOutlookAsync(request, null, (wall.GetUtcNow() + CallLimit).UtcDateTime, cancellation);
        try
        {
            return new FreshOutlook(OutlookMessages.Read(reply, grid.Farms, horizon), reply.IsFallback, reply.Notes);
        }
        catch (InputException fault)
        {
            throw new RpcException(new Status(StatusCode.DataLoss, fault.Message));
        }
    }
}
