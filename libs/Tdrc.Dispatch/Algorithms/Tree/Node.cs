namespace Tdrc.Dispatch;

/// <summary>A binary column of the master, held at 0 or 1.</summary>
internal readonly record struct Decision(int Column, int Value);

/// <summary>A branch on an integer column, to the values above its fractional one or to those below.</summary>
internal readonly record struct Rounding(int Column, bool IsUp);

/// <summary>The last branch on the way to a node, and through its parent those before it.</summary>
/// <param name="Value">The column's, in the LP that it was branched on.</param>
/// <param name="BoundBefore">That LP's bound.</param>
internal sealed record Step(Step? Parent, Rounding Rounding, double Value, double BoundBefore)
{
    /// <summary>The column's new bound.</summary>
    public double Limit => Rounding.IsUp ? Math.Ceiling(Value) : Math.Floor(Value);

    public double Distance => Math.Abs(Limit - Value);
}

/// <summary>A part of the search that is still open.</summary>
/// <param name="Step">Null for the root.</param>
/// <param name="Bound">No schedule in it costs less.</param>
internal sealed record Node(Step? Step, double Bound);
