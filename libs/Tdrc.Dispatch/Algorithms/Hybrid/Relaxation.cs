namespace Tdrc.Dispatch;

/// <summary>The optimum of the master with no commitment fixed, in which a unit may run in part.</summary>
/// <param name="Values">By column.</param>
/// <param name="Prices">By column, what the system's rows pay for it.</param>
/// <param name="Bound">The <see cref="Lagrangian"/>'s at those prices.</param>
internal sealed record Relaxation(double[] Values, double[] Prices, double Bound);
