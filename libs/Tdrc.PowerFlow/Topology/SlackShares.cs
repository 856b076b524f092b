namespace Tdrc.PowerFlow;

/// <summary>Who balances each island.</summary>
/// <param name="ByBus">Shares that sum to 1 in each live island.</param>
/// <param name="ReferenceBuses">By island: its own reference if that has a share, else the bus with the largest; -1 if it is dead.</param>
internal sealed record SlackShares(double[] ByBus, int[] ReferenceBuses)
{
    public static SlackShares Of(Islands islands, ReadOnlySpan<BusCondition> conditions)
    {
        var shares = new SlackShares(new double[conditions.Length], new int[islands.Count]);
        for (var island = 0; island < islands.Count; island++)
        {
            var (own, largest, total) = (islands.ReferenceBuses[island], islands.ReferenceBuses[island], 0.0);
            foreach (var bus in islands.Buses[island])
            {
                total += conditions[bus].SlackWeight;
                largest = conditions[bus].SlackWeight > conditions[largest].SlackWeight ? bus : largest;
            }

            shares.ReferenceBuses[island] = total <= 0 ? -1 : conditions[own].SlackWeight > 0 ? own : largest;
            foreach (var bus in islands.Buses[island])
            {
                shares.ByBus[bus] = total <= 0 ? 0 : conditions[bus].SlackWeight / total;
            }
        }

        return shares;
    }

    public bool AnyLive => ReferenceBuses.Any(bus => bus >= 0);

    public bool IsDead(int island) => island == Islands.None || ReferenceBuses[island] < 0;
}
