namespace Tdrc.Dispatch;

/// <summary>
/// A box around the best duals so far. Each row has its own radius, as a peak's price may have far to go when the others have settled.
/// </summary>
/// <param name="typicalPrice">In $ for a MW in one period.</param>
internal sealed class TrustRegion(int rows, double typicalPrice)
{
    private int[] _lastEdges = new int[rows];

    public double TypicalPrice => typicalPrice;

    /// <summary>By system row.</summary>
    public double[] Centre { get; private set; } = new double[rows];

    /// <summary>By system row.</summary>
    public double[] Radii { get; } = Arrays.Of(rows, _ => typicalPrice / 2);

    /// <summary>After duals that raised the bound. A radius grows while its dual keeps coming to the same edge.</summary>
    /// <param name="edges">By row: 1 if the dual is held at its upper edge, -1 at its lower, and else 0.</param>
    /// <param name="wasForetold">The proposals gave the bound rightly, so only the box is in the way.</param>
    public void Move(double[] duals, int[] edges, bool wasForetold)
    {
        Centre = duals;
        Scale(edges, row => wasForetold && edges[row] != 0 ? 4 : IsPressing(edges, row) ? 2 : 1);
    }

    /// <summary>After duals that did not.</summary>
    public void Shrink(int[] edges) => Scale(edges, row => IsPressing(edges, row) ? 0.7 : 0.5);

    private bool IsPressing(int[] edges, int row) => edges[row] != 0 && edges[row] == _lastEdges[row];

    private void Scale(int[] edges, Func<int, double> factor)
    {
        for (var row = 0; row < rows; row++)
        {
            Radii[row] = Math.Clamp(factor(row) * Radii[row], 0.005 * typicalPrice, 1e4 * typicalPrice);
        }

        _lastEdges = edges;
    }
}
