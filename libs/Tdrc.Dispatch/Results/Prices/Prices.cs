namespace Tdrc.Dispatch;

/// <summary>Marginal costs with the commitment fixed.</summary>
/// <param name="EnergyPerMwh">By bus, then period.</param>
/// <param name="ReserveUpPerMwh">By period: the mean of the nodal prices, weighted by the reserve held.</param>
/// <param name="ReserveDownPerMwh">By period: the mean of the nodal prices, weighted by the reserve held.</param>
/// <param name="NodalReserveUpPerMwh">By bus, then period.</param>
/// <param name="NodalReserveDownPerMwh">By bus, then period.</param>
public sealed record Prices(
    IReadOnlyList<IReadOnlyList<double>> EnergyPerMwh,
    IReadOnlyList<double> ReserveUpPerMwh,
    IReadOnlyList<double> ReserveDownPerMwh,
    IReadOnlyList<IReadOnlyList<double>> NodalReserveUpPerMwh,
    IReadOnlyList<IReadOnlyList<double>> NodalReserveDownPerMwh)
{
    /// <summary>By bus, then period, what each of <see cref="EnergyPerMwh"/> is the sum of.</summary>
    public IReadOnlyList<IReadOnlyList<PriceParts>> Parts { get; init; } = [];

    /// <summary>Periods whose kinks were not all settled. A price there may lie below the cost of one more MW.</summary>
    public IReadOnlyList<int> UnsettledPeriods { get; init; } = [];
}

/// <param name="EnergyPerMwh">The balance's part: what a MW that gives no reserve is worth at the island's reference bus.</param>
/// <param name="ReservePerMwh">What the load adds in the band and the scenarios, apart from their lines.</param>
/// <param name="Lines">What each line at its limit adds, in the schedule and the scenarios together; the largest first.</param>
public sealed record PriceParts(double EnergyPerMwh, double ReservePerMwh, IReadOnlyList<LineShare> Lines)
{
    public double CongestionPerMwh => Lines.Sum(line => line.PerMwh);
}

/// <param name="Branch">An index into the network's branches.</param>
/// <param name="LostBranch">For an N-1 limit, the branch after whose loss it binds.</param>
public readonly record struct LineShare(int Branch, int? LostBranch, double PerMwh);
