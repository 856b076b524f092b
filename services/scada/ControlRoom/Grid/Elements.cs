using System.Text.RegularExpressions;
using Tdrc.Cases;
using Tdrc.Scada.Control;
using Tdrc.Scada.ControlRoom.Shell;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <param name="Name">What its tags begin with.</param>
/// <param name="About">Its kind, place and size, in a few words.</param>
/// <param name="MainTag">The quantity that its trend shows.</param>
internal sealed record Element(string Name, string Title, string About, string MainTag);

/// <summary>The case's plants, buses and branches under their plain names.</summary>
internal sealed partial class Elements
{
    private readonly Network _network;
    private readonly OrderedDictionary<string, Element> _byName = [];

    public Elements(GridCase grid)
    {
        _network = grid.Network;
        var plants = grid.Plants.Select(plant =>
            new Element(plant.Element, plant.Title, $"{Words.Number(plant.MostMw)} MW at bus {plant.Bus}", $"{plant.Element}.p_mw"));
        var buses = _network.Buses.Select(bus => new Element($"bus.{bus.Id}", $"Bus {bus.Id}", Level(bus.Id), Tags.BusVoltagePu(bus.Id)));
        var branches = _network.Branches.Select((branch, index) => new Element(
            $"branch.{index + 1}", $"Branch {index + 1} ({branch.FromBus}–{branch.ToBus})", About(branch), Tags.BranchMw(index + 1)));
        foreach (var element in plants.Concat(buses).Concat(branches))
        {
            _byName[element.Name] = element;
        }
    }

    public Element? Find(string name) => _byName.GetValueOrDefault(name);

    public string TitleOf(string name) => Find(name)?.Title ?? name;

    /// <summary>Such as "Unit G1, active power". A point that is not the case's keeps its tag.</summary>
    public string NameOfPoint(string tag) => Words.OfSystem(tag)
        ?? (Find(Restrictions.ElementOf(tag)) is { } element ? $"{element.Title}, {Words.QuantityOf(tag).ToLowerInvariant()}" : tag);

    public bool IsTransformer(Branch branch) => branch.Tap != 1 || branch.ShiftDeg != 0 || KvOf(branch.FromBus) != KvOf(branch.ToBus);

    public string KindOf(Branch branch) => IsTransformer(branch) ? "transformer" : "line";

    public double KvOf(int busId) => _network.Buses[_network.IndexOf(busId)].BaseKv;

    /// <summary>Those whose own id is typed come first, then those that only mention it, such as the branches of a bus.</summary>
    public IEnumerable<Element> Search(string text)
    {
        var wanted = WordsOf(text);
        return wanted.Length == 0 ? [] : _byName.Values.Where(element => Matches($"{element.Title} {element.About}", wanted))
            .OrderByDescending(element => WordsOf(element.Name).Count(wanted.Contains))
            .ThenByDescending(element => WordsOf(element.Title).Count(wanted.Contains));
    }

    /// <summary>Whether each word that is wanted begins a word of the text.</summary>
    public static bool Matches(string text, string[] wanted)
    {
        var words = WordsOf(text);
        return wanted.All(part => words.Any(word => word.StartsWith(part, StringComparison.Ordinal)));
    }

    public static string[] WordsOf(string text) => [.. Word().Matches(text.ToLowerInvariant()).Select(match => match.Value)];

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}]+")]
    private static partial Regex Word();

    private string Level(int busId) => KvOf(busId) > 0 ? $"{Words.Kv(KvOf(busId))} kV" : "";

    private string About(Branch branch) => KvOf(branch.FromBus) == KvOf(branch.ToBus)
        ? $"{Level(branch.FromBus)} {KindOf(branch)}".Trim()
        : $"{Words.Kv(KvOf(branch.FromBus))}/{Level(branch.ToBus)} transformer";
}
