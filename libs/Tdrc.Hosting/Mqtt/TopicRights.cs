using Tdrc.V1;

namespace Tdrc.Hosting;

/// <summary>Who may read and write which topics. The embedded broker and Mosquitto's access list both come from this table.</summary>
internal sealed record TopicRights(string Identity, IReadOnlyList<string> Reads, IReadOnlyList<string> Writes)
{
    private const string Any = Topics.Any;

    private static readonly string[] FromTheField =
        [Topics.Samples(Any), Topics.Catalog(Any), Topics.LinkStatus(Any), Topics.CommandUpdate(Any)];
    private static readonly string[] ToTheField = [Topics.Stored(Any), Topics.Command(Any)];

    public static IReadOnlyList<TopicRights> All { get; } =
    [
        Service(ServiceNames.Gateway, [Topics.SimulatorRequest, Topics.LoopField(Any)],
            [Topics.Clock, Topics.SimulatorReply, Topics.SimulatorStatus, Topics.LoopFeed, Topics.LoopStatus]),
        Service(ServiceNames.Fep, [.. ToTheField, Topics.LoopFeed],
            [.. FromTheField, Topics.JsonSamples(Any), Topics.JsonLinkStatus(Any), Topics.LoopField(Any)]),
        Service(ServiceNames.Scada,
            [.. FromTheField, Topics.SimulatorReply, Topics.SimulatorStatus, Topics.LoopStatus, Topics.ServiceStatus(Any)],
            [.. ToTheField, Topics.SimulatorRequest]),
        Service(ServiceNames.Ems, [], []),
        Service(ServiceNames.Forecast, [], []),
        new(ServiceNames.Observer, ["tdrc/#"], []),
    ];

    public bool MayRead(string filter) => Reads.Any(right => Covers(right, filter));

    public bool MayWrite(string topic) => Writes.Any(right => Covers(right, topic));

    private static TopicRights Service(string name, string[] reads, string[] writes) =>
        new(name, [Topics.Clock, .. reads], [Topics.ServiceStatus(name), .. writes]);

    /// <summary>Whether every topic that <paramref name="filter"/> can match is one that <paramref name="right"/> matches.</summary>
    private static bool Covers(string right, string filter)
    {
        string[] allowed = right.Split('/'), asked = filter.Split('/');
        foreach (var (allowedLevel, askedLevel) in allowed.Zip(asked))
        {
            if (allowedLevel == "#")
            {
                return true;
            }

            if (askedLevel == "#" || (allowedLevel != Any && allowedLevel != askedLevel))
            {
                return false;
            }
        }

        return allowed.Length == asked.Length;
    }
}
