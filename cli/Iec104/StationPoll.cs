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
internal sealed class StationPoll(int? commonAddress, int group, bool withCounters, TimeSpan timeout)
{
    /// <summary>Nothing says how many stations will answer a broadcast, so after each we wait this long for another.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(500);

    private readonly SortedDictionary<(int CommonAddress, int Address), PolledPoint> _points = [];

    /// <summary>The points that have come, also where the poll then failed.</summary>
    public IReadOnlyList<PolledPoint> Points => [.. _points.Values];

    /// <exception cref="IOException">The station could not be reached, or did not answer in full.</exception>
    public async Task RunAsync(StationAddress station, ClientOptions options, CancellationToken cancellation)
    {
        await using var client = await Iec104Client.ConnectAsync(station, options, cancellation);
        try
        {
            await client.StartAsync(cancellation);
            var address = commonAddress ?? Asdu.Broadcast;
            client.Interrogate(address, group);
            var fault = await CollectAsync(client, TypeId.Interrogation, address, cancellation);
            if (fault is not null && commonAddress is null && _points.Count == 0)
            {
                client.Interrogate(address = 1, group);
                fault = await CollectAsync(client, TypeId.Interrogation, address, cancellation);
            }

            if (fault is not null && _points.Count == 0)
            {
                throw new IOException($"{fault} at common address {address}; check --common-address");
            }

            if (withCounters)
            {
                client.ReadCounters(address);
                var counterFault = await CollectAsync(client, TypeId.CounterInterrogation, address, cancellation);
                fault ??= counterFault;
            }

            if (fault is not null)
            {
                throw new IOException($"{fault} at common address {address}, so the list may be incomplete");
            }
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
        wait.CancelAfter(timeout);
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
                    wait.CancelAfter(isComplete ? Lull : timeout);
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
