using Grpc.Core;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Support;

internal sealed class FakeForecast : WindForecast.WindForecastClient
{
    public static WindOutlook Outlook() => new()
    {
        StartMs = Ms(0),
        PeriodMinutes = 60,
        Band = "calibrated",
        GammaLsl = 0.025,
        GammaWpcl = 0.05,
        Forecast = { new FarmSeries { Mw = { 300, 400 } } },
        LowMw = { 200, 250 },
        HighMw = { 400, 550 },
        Scenarios = { new OutlookScenario { Probability = 1, Wind = { new FarmSeries { Mw = { 300, 400 } } } } },
    };

    public override AsyncUnaryCall<WindOutlook> GetOutlookAsync(OutlookRequest request, CallOptions options) => Reply(Outlook());

    public override AsyncUnaryCall<TrackRecord> GetTrackRecordAsync(TrackRecordRequest request, CallOptions options) =>
        Reply(new TrackRecord
        {
            GammaLsl = 0.025,
            Rows = { Enumerable.Range(0, 4)
            .Select(hour => new TrackRecordRow { TimeMs = Ms(-3600 * (4 - hour)), LowMw = 50, HighMw = 400, ActualMw = 100 * hour }) },
        });

    private static AsyncUnaryCall<T> Reply<T>(T reply) =>
        new(Task.FromResult(reply), Task.FromResult(new Metadata()), () => Status.DefaultSuccess, () => [], () => { });
}
