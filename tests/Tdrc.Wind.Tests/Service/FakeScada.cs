using Grpc.Core;
using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Wind.Tests;

/// <summary>SCADA's client, answering from a record up to the time of its last scan.</summary>
internal sealed class FakeScada(TimeSeries record) : GridData.GridDataClient
{
    public DateTimeOffset Now { get; set; }

    /// <summary>How far telemetry lags behind the clock.</summary>
    public TimeSpan Lag { get; set; }

    public bool IsDown { get; set; }

    public override AsyncUnaryCall<Snapshot> GetSnapshotAsync(SnapshotRequest request, CallOptions options)
    {
        var heard = Now - Lag;
        var farms = record.Names
            .Select((id, farm) => new Sample { Tag = Tags.FarmAvailableMw(id), Value = record.InterpolateMw(farm, heard) });
        var scan = new Sample { Tag = Tags.RtuScan("north"), TimeMs = heard.ToUnixTimeMilliseconds() };
        var deadScan = new Sample { Tag = Tags.RtuScan("south"), Quality = (uint)QualityFlag.Stale };
        return Answer(new Snapshot { TimeMs = Now.ToUnixTimeMilliseconds(), Values = { farms, scan, deadScan } });
    }

    public override AsyncUnaryCall<Means> GetMeansAsync(MeansRequest request, CallOptions options)
    {
        var (from, step) = (DateTimeOffset.FromUnixTimeMilliseconds(request.FromMs), TimeSpan.FromSeconds(request.StepSeconds));
        Assert.True(from + (step * request.StepCount) <= Now - Lag, "Rows were read before their telemetry had arrived.");
        var series = record.Names.Select((id, farm) => new TagMeans
        {
            Tag = Tags.FarmAvailableMw(id),
            Values = { Enumerable.Range(0, request.StepCount).Select(row => record.MeanMw(farm, from + (step * row), step)) },
        });
        return Answer(new Means { Series = { series } });
    }

    private AsyncUnaryCall<T> Answer<T>(T reply) => new(
        IsDown ? Task.FromException<T>(new RpcException(new Status(StatusCode.Unavailable, "down"))) : Task.FromResult(reply),
        Task.FromResult(new Metadata()),
        () => Status.DefaultSuccess,
        () => [],
        () => { });
}
