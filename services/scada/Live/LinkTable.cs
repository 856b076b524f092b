using System.Collections.Concurrent;

namespace Tdrc.Scada.Live;

internal sealed class LinkTable(Clocks clocks)
{
    private readonly ConcurrentDictionary<string, Link> _links = [];

    public List<LinkState> States =>
        [.. _links.Values.Where(link => !link.IsRetired).Select(link => link.State).OrderBy(state => state.Name, StringComparer.Ordinal)];

    public Link Get(string name) => _links.GetOrAdd(name, static (name, clocks) => new Link(name, clocks), clocks);

    public void Check()
    {
        foreach (var link in _links.Values)
        {
            link.Check();
        }
    }
}
