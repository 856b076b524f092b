namespace Tdrc.Cases;

/// <summary>A unit, a farm or a store, for whoever needs only its name, its place and its range.</summary>
/// <param name="Kind">"unit", "farm" or "store": the first word of its tags.</param>
/// <param name="Index">Among its kind, from 0.</param>
public sealed record Plant(string Kind, int Index, string Id, int Bus, double LeastMw, double MostMw)
{
    public const string Unit = "unit";
    public const string Farm = "farm";
    public const string Store = "store";

    public static IReadOnlyList<string> Kinds { get; } = [Unit, Farm, Store];

    /// <summary>It is behind an inverter, needs no start, and follows a set point at once. A store is such a plant.</summary>
    public bool IsFlexible => Kind is not (Unit or Farm);

    /// <summary>Such as "Store B1".</summary>
    public string Title => $"{char.ToUpperInvariant(Kind[0])}{Kind[1..]} {Id}";

    /// <summary>What its tags begin with.</summary>
    public string Element => $"{Kind}.{Id}";
}
