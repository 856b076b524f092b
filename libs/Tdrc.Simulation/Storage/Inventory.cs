using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>A case's equipment, in its order, by names under which it is known again after an edit.</summary>
internal sealed record Inventory(string Case, string[] Buses, string[] Branches, string[] Units, string[] Farms, string[] Stores)
{
    public static Inventory Unknown { get; } = new("", [], [], [], [], []);

    public static Inventory Of(GridCase grid) => new(
        grid.Name,
        [.. grid.Network.Buses.Select(bus => Invariant($"{bus.Id}"))],
        [.. BranchNames(grid.Network)],
        [.. grid.Units.Select(unit => Invariant($"{unit.Id} at {unit.Bus}"))],
        [.. grid.Farms.Select(farm => Invariant($"{farm.Id} at {farm.Bus}"))],
        [.. grid.Stores.Select(store => Invariant($"{store.Id} at {store.Bus}"))]);

    /// <summary>A case may be renamed, or rebuilt under its name. With both a new name and mostly new units it is another grid.</summary>
    public bool IsOtherGridThan(Inventory saved) => Case != saved.Case && saved.Units.Intersect(Units).Count() * 2 < saved.Units.Length;

    /// <summary>The first row, from 1, that holds another branch than it did. Null if the table only grew or shrank at its end.</summary>
    public int? FirstRenumberedBranch(Inventory saved)
    {
        static string Circuit(string name) => name.Split(' ')[0];
        var same = Branches.Zip(saved.Branches).TakeWhile(pair => Circuit(pair.First) == Circuit(pair.Second)).Count();
        return same < Math.Min(Branches.Length, saved.Branches.Length) ? same + 1 : null;
    }

    // A branch that the case puts into service, or takes out, is a new one to the simulation.
    private static IEnumerable<string> BranchNames(Network network)
    {
        Dictionary<string, int> circuits = [];
        foreach (var branch in network.Branches)
        {
            var ends = Invariant($"{branch.FromBus}-{branch.ToBus}");
            circuits[ends] = circuits.GetValueOrDefault(ends) + 1;
            yield return Invariant($"{ends}/{circuits[ends]}{(branch.InService ? "" : " out")}");
        }
    }
}
