namespace Tdrc.Dispatch;

public enum ViolationKind
{
    Shed,
    Surplus,

    /// <summary>The units cannot rise far enough to cover the band's low edge.</summary>
    BandLow,

    /// <summary>The units cannot fall far enough to make room for the band's high edge.</summary>
    BandHigh,

    ReserveUp,
    ReserveDown,
    Overload,

    /// <summary>Flow over an emergency rating after the loss of another branch.</summary>
    OutageOverload,

    /// <summary>A store ends below its final energy. The MW are what would make that up in one period.</summary>
    FinalEnergy,
}

/// <summary>A limit that is broken, and by how much.</summary>
public sealed record Violation(ViolationKind Kind, int Period, double Mw)
{
    /// <summary>One line for an operator: what, where, when and how many MW.</summary>
    public string Description { get; init; } = "";

    /// <summary>Null in the first stage.</summary>
    public string? Scenario { get; init; }

    /// <summary>A bus id, for shedding and surplus.</summary>
    public int? Bus { get; init; }

    /// <summary>An index into the network's branches.</summary>
    public int? Branch { get; init; }

    /// <summary>An index into the network's branches.</summary>
    public int? LostBranch { get; init; }

    /// <summary>A store's id.</summary>
    public string? Store { get; init; }

    /// <summary>For an overload, the branch's <see cref="DispatchProblem.MarginMw"/>.</summary>
    public double MarginMw { get; init; }

    /// <summary>By how much the true limit is broken.</summary>
    public double MwBeyondMargin => Math.Max(0, Mw - MarginMw);

    /// <summary>The units that would help, were they not held on or off in this period.</summary>
    public IReadOnlyList<string> HeldUnits { get; init; } = [];
}
