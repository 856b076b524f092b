namespace Tdrc.Dispatch;

/// <summary>The periods from <paramref name="From"/> up to, and without, <paramref name="To"/>.</summary>
internal readonly record struct Stretch(int From, int To)
{
    public bool Holds(int t) => t >= From && t < To;

    public bool Holds(Stretch other) => other.From >= From && other.To <= To;

    public bool Overlaps(Stretch other) => From < other.To && other.From < To;
}
