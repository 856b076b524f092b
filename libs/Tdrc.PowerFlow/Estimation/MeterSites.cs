using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>
/// All that can be measured in a network. A site is a bus's voltage, a bus's injection or a branch's end. It has an active and a reactive
/// quantity, and an entry for each bus on which they depend. Open branches keep their entries, so that a switching changes no pattern.
/// </summary>
internal sealed class MeterSites
{
    private readonly int _branchCount;

    public MeterSites(Network network)
    {
        BusCount = network.Buses.Count;
        _branchCount = network.Branches.Count;
        (int From, int To)[] ends =
            [.. network.Branches.Select(branch => (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus)))];
        var neighbours = ends.Concat(ends.Select(end => (From: end.To, To: end.From))).ToLookup(end => end.From, end => end.To);
        int[][] injections = [.. Enumerable.Range(0, BusCount).Select(bus => neighbours[bus].Prepend(bus).Distinct().ToArray())];
        var links = from buses in injections from one in buses from other in buses where one < other select (one, other);
        Pattern = new SymmetricPattern(BusCount, [.. links.Distinct()]);

        // Each site's own bus comes first here, and then its entries are put in the order of their elimination.
        int[][] sites =
        [
            .. Enumerable.Range(0, BusCount).Select(bus => new[] { bus }),
            .. injections,
            .. ends.Select(end => new[] { end.From, end.To }),
            .. ends.Select(end => new[] { end.To, end.From }),
        ];
        int[][] ordered = [.. sites.Select(buses => buses.Distinct().OrderBy(bus => Pattern.Elimination.Rank[bus]).ToArray())];
        Buses = [.. ordered.SelectMany(buses => buses)];
        GainSlots = [.. ordered.SelectMany(Pattern.SlotsAmong)];
        Start = new int[sites.Length + 1];
        GainStart = new int[sites.Length + 1];
        foreach (var (site, buses) in ordered.Index())
        {
            Start[site + 1] = Start[site] + buses.Length;
            GainStart[site + 1] = GainStart[site] + (buses.Length * (buses.Length + 1) / 2);
        }

        OwnEntry = [.. sites.Select((buses, site) => EntryOf(site, buses[0]))];
    }

    public int BusCount { get; }

    public int Count => OwnEntry.Length;

    /// <summary>Of the gain matrix.</summary>
    public SymmetricPattern Pattern { get; }

    /// <summary>By site, its first entry.</summary>
    public int[] Start { get; }

    /// <summary>By entry.</summary>
    public int[] Buses { get; }

    /// <summary>By site, the entry of the bus at which it lies.</summary>
    public int[] OwnEntry { get; }

    /// <summary>By site, its first place in <see cref="GainSlots"/>.</summary>
    public int[] GainStart { get; }

    /// <summary>For each site in turn, the gain matrix's lower triangle among its buses.</summary>
    public int[] GainSlots { get; }

    public static int Active(int site) => 2 * site;

    public static int Reactive(int site) => (2 * site) + 1;

    public static int SiteOf(int quantity) => quantity / 2;

    /// <summary>A voltage is the reactive quantity of its site.</summary>
    public static int Voltage(int bus) => bus;

    public int Injection(int bus) => BusCount + bus;

    public int FromEnd(int branch) => (2 * BusCount) + branch;

    public int ToEnd(int branch) => (2 * BusCount) + _branchCount + branch;

    public bool IsVoltage(int site) => site < BusCount;

    public int BusOf(int site) => Buses[OwnEntry[site]];

    public int EntryOf(int site, int bus) => Array.IndexOf(Buses, bus, Start[site], Start[site + 1] - Start[site]);

    public int QuantityOf(MeasurementKind kind, int element) => kind switch
    {
        MeasurementKind.VoltagePu => Reactive(Voltage(element)),
        MeasurementKind.InjectionMw => Active(Injection(element)),
        MeasurementKind.InjectionMvar => Reactive(Injection(element)),
        MeasurementKind.FromMw => Active(FromEnd(element)),
        MeasurementKind.FromMvar => Reactive(FromEnd(element)),
        MeasurementKind.ToMw => Active(ToEnd(element)),
        MeasurementKind.ToMvar => Reactive(ToEnd(element)),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
