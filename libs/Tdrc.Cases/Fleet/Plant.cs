namespace Tdrc.Cases;

/// <summary>A unit, a farm or a store, for whoever needs only its name and its place.</summary>
/// <param name="Kind">"unit", "farm" or "store": the first word of its tags.</param>
/// <param name="Index">Among its kind, from 0.</param>
public sealed record Plant(string Kind, int Index, string Id, int Bus)
{
    public const string Unit = "unit";
    public const string Farm = "farm";
    public const string Store = "store";

    public static IReadOnlyList<string> Kinds { get; } = [Unit, Farm, Store];

    /// <summary>What its tags begin with.</summary>
    public string Element => $"{Kind}.{Id}";
}
