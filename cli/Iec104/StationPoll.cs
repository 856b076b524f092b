using Tdrc.Cases;
using Tdrc.Iec104;

namespace Tdrc.Cli;

internal sealed record PolledPoint : ObjectView
{
    public PolledPoint(Asdu asdu, InformationObject item)
        : base(Of(asdu.Type, item)) => (CommonAddress, TypeId) = (asdu.CommonAddress, (int)asdu.Type);

    public int CommonAddress { get; }

    public int TypeId { get; }
}

/// <summary>One interrogation of a station, on a connection of its own.</summary>
/// <param name="commonAddress">Null tries a broadcast, and then address 1.</param>
internal sealed class StationPoll(int? commonAddress, int group, bool withCounters, TimeSpan patience)
{
    /// <summary>Nothing says how many stations will answer a broadcast, so after each we wait this long for another.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(500);

    private readonly SortedDictionary<(int CommonAddress, int Address), PolledPoint> _points = [];

    public async Task<IReadOnlyList<PolledPoint>> RunAsync(StationAddress station, ClientOptions options, CancellationToken cancellation)
    {
        await using var client = await Iec104Client.ConnectAsync(station, options, cancellation);
        try
        {
            await client.StartAsync(cancellation);
            var address = commonAddress ?? Asdu.Broadcast;
            client.Interrogate(address, group);
            var refusal = await CollectAsync(client, TypeId.Interrogation, address, cancellation);
            if (refusal is not null && commonAddress is null)
            {
                client.Interrogate(address = 1, group);
                refusal = await CollectAsync(client, TypeId.Interrogation, address, cancellation);
            }

            if (refusal is null && withCounters)
            {
                client.ReadCounters(address);
                refusal = await CollectAsync(client, TypeId.CounterInterrogation, address, cancellation);
            }

            return refusal is null
                ? [.. _points.Values]
                : throw new IOException($"{refusal} at common address {address}; check --common-address");
        }
        catch (IOException fault)
        {
            throw new IOException($"{station}: {fault.Message}.", fault);
        }
    }

    /// <returns>Null when every station that answered has terminated, or else what went wrong.</returns>
    private async Task<string?> CollectAsync(Iec104Client client, TypeId request, int address, CancellationToken cancellation)
    {
        HashSet<int> answering = [];
        var isComplete = false;
        using var wait = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        wait.CancelAfter(patience);
        try
        {
            while (!isComplete || address == Asdu.Broadcast)
            {
                var asdus = await client.ReceiveAsync(wait.Token);
                client.Acknowledge();
                foreach (var asdu in asdus.Where(asdu => asdu.Type == request || IsAnswer(asdu)))
                {
                    if (asdu.IsRefusal)
                    {
                        return $"the station refused the {EnumText.Of(request)} (cause {(int)asdu.Cause})";
                    }

                    if (asdu.Type == request)
                    {
                        _ = asdu.Cause == Cause.ActivationTermination
                            ? answering.Remove(asdu.CommonAddress)
                            : answering.Add(asdu.CommonAddress);
                        isComplete = answering.Count == 0;
                    }

                    Keep(asdu);
                    wait.CancelAfter(isComplete ? Lull : patience);
                }
            }
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested
            && (fault is OperationCanceledException || (fault is IOException && isComplete)))
        {
            return isComplete ? null : $"the {EnumText.Of(request)} was not completed in time";
        }

        return null;
    }

    private static bool IsAnswer(Asdu asdu) => asdu.Type.IsMonitor() && asdu.Cause is >= Cause.Interrogated and < Cause.UnknownType;

    private void Keep(Asdu asdu)
    {
        foreach (var item in IsAnswer(asdu) ? asdu.Objects : [])
        {
            _points[(asdu.CommonAddress, item.Address)] = new PolledPoint(asdu, item);
        }
    }
}
