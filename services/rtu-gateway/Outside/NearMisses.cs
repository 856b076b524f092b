using Tdrc.Cases;

namespace Tdrc.Gateway.Outside;

/// <summary>Tells a mistyped tag of the grid from a tag of the user's own.</summary>
/// <param name="known">Every tag that means something to the simulation.</param>
/// <param name="listed">The tags that the user's list has.</param>
internal sealed class NearMisses(IReadOnlySet<string> known, IReadOnlySet<string> listed)
{
    private readonly ILookup<string, string> _byElement = known.ToLookup(OutsideList.ElementOf, StringComparer.OrdinalIgnoreCase);
    private readonly ILookup<string, string> _byQuantity = known.ToLookup(QuantityOf, StringComparer.OrdinalIgnoreCase);

    /// <returns>The hint of <see cref="Spelling.Suggest"/>, or an empty text.</returns>
    public string HintFor(string tag)
    {
        if (known.Contains(tag))
        {
            return "";
        }

        var element = OutsideList.ElementOf(tag);
        var neighbours = _byElement.Contains(element) ? _byElement[element] : _byQuantity[QuantityOf(tag)];
        var spelling = AsLoad(tag);
        var hint = Spelling.Suggest(spelling, neighbours);

        // Beside the tag that it resembles, it is a second value and no mistake.
        return hint == Spelling.Suggest(spelling, neighbours.Where(listed.Contains)) ? "" : hint;
    }

    private static string QuantityOf(string tag) => tag[(tag.LastIndexOf('.') + 1)..];

    // A bus's power is its load, which no likeness of spelling would show.
    private static string AsLoad(string tag) => tag.ToLowerInvariant().Split('.') switch
    {
        ["bus", var id, Quantity.Mw] => $"bus.{id}.{Quantity.LoadMw}",
        ["bus", var id, Quantity.Mvar] => $"bus.{id}.{Quantity.LoadMvar}",
        _ => tag,
    };
}
