using Tdrc.Fep.Spooling;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

internal enum Storage
{
    Complete,

    /// <summary>The spool has room again after dropping values, which may not change again for a long time.</summary>
    NeedsAllValues,
}

/// <summary>All that a driver sees of the FEP. One connection at a time stores.</summary>
internal sealed class LinkContext(string name, Spool spool, StatusReporter status, LoopExchange loop, LinkServices services)
{
    private readonly KeyValuePair<string, object?> _linkLabel = new("link", name);
    private readonly string _lostTag = Tags.RtuLost(name);
    private TieBreaker _ties = new();

    public GridClock Clock => services.Clock;

    public TimeProvider Wall => services.Wall;

    public StatusReporter Status => status;

    public LoopExchange Loop => loop;

    /// <summary>The device has connected or restarted. Each point is stale until it has been stored anew.</summary>
    public void Connected(string detail)
    {
        _ties = new TieBreaker();
        loop.ForgetMeasurements();
        spool.NoteBreak();
        status.SetUp(detail, spool.NextSequence);
    }

    public void Disconnected(string cause)
    {
        loop.ForgetMeasurements();
        status.SetDown(cause);
    }

    /// <summary>When this returns, each sample is on disk or has been counted as lost.</summary>
    public Storage Store(List<Sample> samples)
    {
        if (samples.FindLast(sample => sample.Tag == _lostTag && sample.Quality == 0) is { } lost)
        {
            spool.NoteStationLosses((long)lost.Value, lost.TimeMs);
        }

        samples.ForEach(_ties.Place);
        var wasShedding = spool.IsShedding;
        spool.Append(samples);
        services.SamplesReceived.Add(samples.Count, _linkLabel);
        return wasShedding && !spool.IsShedding ? Storage.NeedsAllValues : Storage.Complete;
    }

    public void Warn(string fault) => services.Log.LinkFault(name, fault);

    public void NoteStandbyFailure(string endpoint, string cause) => services.Log.StandbyFailed(name, endpoint, cause);
}
