namespace Tdrc.Dispatch;

/// <summary>A binary column of the master, held at 0 or 1.</summary>
internal readonly record struct Decision(int Column, int Value);

/// <summary>The last decision on the way to a node, and through its parent those before it.</summary>
/// <param name="Distance">How far the column lay from its value, in the LP that it was branched on.</param>
/// <param name="BoundBefore">That LP's bound.</param>
internal sealed record Step(Step? Parent, Decision Decision, double Distance, double BoundBefore);

/// <summary>A part of the search that is still open.</summary>
/// <param name="Step">Null for the root.</param>
/// <param name="Bound">No schedule in it costs less.</param>
internal sealed record Node(Step? Step, double Bound);
