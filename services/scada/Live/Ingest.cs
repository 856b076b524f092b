using System.Collections.Concurrent;
using Tdrc.Hosting;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Historian;
using Tdrc.V1;

namespace Tdrc.Scada.Live;

/// <summary>Takes what the FEPs publish into the live values, the alarms and the history, and answers once it is stored.</summary>
internal sealed class Ingest(
    MqttLink mqtt,
    PointTable points,
    LinkTable links,
    ServiceTable services,
    HistoryWriter history,
    LimitAlarms limits,
    PlatformAlarms platform,
    Journal journal)
{
    /// <summary>The broker goes on delivering a removed link's catalog, which counts only if the link returns.</summary>
    private readonly ConcurrentDictionary<string, PointCatalog> _catalogs = [];

    public void Subscribe()
    {
        // An answer that is lost costs only a second delivery.
        history.Stored += stored => _ = mqtt.TryPublishAsync(Topics.Stored(stored.Link), stored, CancellationToken.None);
        mqtt.Subscribe(Topics.Catalog(Topics.Any), PointCatalog.Parser, Take);
        mqtt.Subscribe(Topics.LinkStatus(Topics.Any), LinkStatus.Parser, Take);
        mqtt.Subscribe(Topics.Samples(Topics.Any), SampleBatch.Parser, Take);
        mqtt.Subscribe(Topics.ServiceStatus(Topics.Any), ServiceStatus.Parser, services.Hear);
        mqtt.Subscribe(Topics.LoopStatus, LoopStatus.Parser, platform.Hear);
    }

    public void Take(PointCatalog catalog)
    {
        // Clearing a retained catalog delivers an empty message.
        if (catalog.Link.Length > 0)
        {
            RequireName(catalog.Link);
            _catalogs[catalog.Link] = catalog;
            if (!links.Get(catalog.Link).IsRetired)
            {
                Define(catalog);
            }
        }
    }

    /// <summary>Ends the link's alarm and takes its points off the lists. Their history stays.</summary>
    public void Retire(string actor, string name)
    {
        var link = links.States.Find(link => link.Name == name)
            ?? throw new RefusedException(Refusal.NotFound, $"There is no link '{name}'.");
        if (link.Health != LinkHealth.Unheard)
        {
            throw new RefusedException(Refusal.Conflict, $"A FEP still reports on link {name}. Take it out of that FEP's list first.");
        }

        journal.Audit(actor, "link.remove", name);
        links.Get(name).Retire();
        Define(new PointCatalog { Link = name });
    }

    public void Take(LinkStatus status) => Hear(status.Link, link => link.Hear(status));

    public void Take(SampleBatch batch)
    {
        // It has overtaken a batch that was lost, and would hide that one from the alarms. The FEP will send both again.
        if (batch.HasPreviousSequence && !history.HasReached(batch.Link, batch.PreviousSequence))
        {
            return;
        }

        using (limits.HoldChecks())
        {
            Hear(batch.Link, link => link.Hear(batch));
            List<(string Tag, Reading Reading)> current = new(batch.Samples.Count);
            history.Add(new Arrival(batch.Link, batch.Sequence, points.Apply(batch, current), null));
            limits.Take(current);
        }

        // Last, so that whoever waits for a value finds it in the history's queue too.
        points.WakeWaiters();
    }

    private void Hear(string name, Func<Link, Outage?> hear)
    {
        RequireName(name);
        var link = links.Get(name);
        var wasRetired = link.IsRetired;
        if (hear(link) is { } outage)
        {
            history.Add(new Arrival(name, null, [], outage));
        }

        if (wasRetired && _catalogs.TryGetValue(name, out var catalog))
        {
            Define(catalog);
        }
    }

    private void Define(PointCatalog catalog)
    {
        points.Define(catalog);
        history.Add(new Arrival(catalog.Link, null, [], null));
    }

    private static void RequireName(string link)
    {
        if (!OutsideText.IsName(link) || link.AsSpan().ContainsAny("/+#"))
        {
            throw new InvalidDataException("The message does not name a link that can be part of a topic.");
        }
    }
}
