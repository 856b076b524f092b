using Tdrc.Hosting;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Historian;
using Tdrc.V1;

namespace Tdrc.Scada.Live;

/// <summary>Takes what the FEPs publish into the live values, the alarms and the history, and answers once it is stored.</summary>
internal sealed class Ingest(
    MqttLink mqtt, PointTable points, LinkTable links, ServiceTable services, HistoryWriter history, LimitAlarms limits)
{
    public void Subscribe()
    {
        // An answer that is lost costs only a second delivery.
        history.Stored += stored => _ = mqtt.TryPublishAsync(Topics.Stored(stored.Link), stored, CancellationToken.None);
        mqtt.Subscribe(Topics.Catalog(Topics.Any), PointCatalog.Parser, Take);
        mqtt.Subscribe(Topics.LinkStatus(Topics.Any), LinkStatus.Parser, Take);
        mqtt.Subscribe(Topics.Samples(Topics.Any), SampleBatch.Parser, Take);
        mqtt.Subscribe(Topics.ServiceStatus(Topics.Any), ServiceStatus.Parser, services.Hear);
    }

    public void Take(PointCatalog catalog)
    {
        // Clearing a retained catalog delivers an empty message.
        if (catalog.Link.Length > 0)
        {
            RequireName(catalog.Link);
            points.Define(catalog);
            history.Add(new Arrival(catalog.Link, null, [], null));
        }
    }

    public void Take(LinkStatus status)
    {
        RequireName(status.Link);
        if (links.Get(status.Link).Hear(status) is { } outage)
        {
            history.Add(new Arrival(status.Link, null, [], outage));
        }
    }

    public void Take(SampleBatch batch)
    {
        RequireName(batch.Link);
        if (links.Get(batch.Link).Hear(batch) is { } outage)
        {
            history.Add(new Arrival(batch.Link, null, [], outage));
        }

        history.Add(new Arrival(batch.Link, batch.Sequence, points.Apply(batch), null));
        limits.Take(batch);

        // Last, so that whoever waits for a value finds it in the history's queue too.
        points.WakeWaiters();
    }

    private static void RequireName(string link)
    {
        if (!OutsideText.IsName(link) || link.AsSpan().ContainsAny("/+#"))
        {
            throw new InvalidDataException("The message does not name a link that can be part of a topic.");
        }
    }
}
