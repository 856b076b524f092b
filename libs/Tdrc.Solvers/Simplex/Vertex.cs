namespace Tdrc.Solvers;

/// <summary>A basic solution. Arrays are by variable, but for the basis.</summary>
internal sealed class Vertex(ScaledLp lp)
{
    public const int Nonbasic = -1;

    /// <summary>By position, the basic variable.</summary>
    public List<int> Basis { get; } = [];

    /// <summary>In the basis, or <see cref="Nonbasic"/>.</summary>
    public int[] Positions { get; } = new int[lp.VariableCount];

    public double[] Values { get; } = new double[lp.VariableCount];

    public double[] ReducedCosts { get; } = new double[lp.VariableCount];

    /// <summary>Of a basic variable, the squared length of its row of the inverse: the weight of steepest-edge pricing.</summary>
    public double[] Weights { get; } = new double[lp.VariableCount];

    public double Objective { get; set; }

    public void CopyFrom(Vertex other)
    {
        Basis.Clear();
        Basis.AddRange(other.Basis);
        other.Positions.CopyTo(Positions, 0);
        other.Values.CopyTo(Values, 0);
        other.ReducedCosts.CopyTo(ReducedCosts, 0);
        other.Weights.CopyTo(Weights, 0);
        Objective = other.Objective;
    }
}
