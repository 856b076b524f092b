namespace Tdrc.PowerFlow;

/// <summary>A whole power flow on the DC model: shunts as load, distributed slack, and dead islands.</summary>
public static class DcFlow
{
    /// <param name="withLosses">Whether to estimate each branch's loss as r·P² and draw it at its ends.</param>
    public static FlowResult Solve(DcModel model, ReadOnlySpan<BusCondition> conditions, bool withLosses = false)
    {
        var (network, islands) = (model.Network, model.Islands);
        ArgumentOutOfRangeException.ThrowIfNotEqual(conditions.Length, network.Buses.Count);
        var shares = SlackShares.Of(islands, conditions);
        bool IsDead(int bus) => shares.IsDead(islands.IslandOf(bus));
        double[] LiveFlows(double[] injections) =>
            [.. model.FlowsMw(injections).Select((mw, index) => IsDead(network.IndexOf(network.Branches[index].FromBus)) ? 0 : mw)];

        double[] busLossesMw = [.. network.Buses.Select((bus, index) => IsDead(index) ? 0 : bus.ShuntMw)];
        var (injectionMw, slackMw) = Balance(islands, conditions, shares, busLossesMw);
        var flowsMw = LiveFlows(injectionMw);
        var halfLossMw = new double[flowsMw.Length];
        if (withLosses)
        {
            foreach (var (index, branch) in network.Branches.Index())
            {
                halfLossMw[index] = branch.ResistancePu * flowsMw[index] * flowsMw[index] / network.BaseMva / 2;
                busLossesMw[network.IndexOf(branch.FromBus)] += halfLossMw[index];
                busLossesMw[network.IndexOf(branch.ToBus)] += halfLossMw[index];
            }

            (injectionMw, slackMw) = Balance(islands, conditions, shares, busLossesMw);
            flowsMw = LiveFlows(injectionMw);
        }

        var angles = model.AnglesRad(injectionMw);
        double AngleRad(int bus, int reference) =>
            angles[bus] - angles[reference] + double.DegreesToRadians(network.Buses[reference].AngleDeg);
        return new FlowResult
        {
            Status = shares.AnyLive ? FlowStatus.Converged : FlowStatus.NoSource,
            VoltagePu = [.. angles.Select((_, bus) => IsDead(bus) ? 0.0 : 1.0)],
            AngleRad = [.. angles.Select((_, bus) => IsDead(bus) ? 0 : AngleRad(bus, shares.ReferenceBuses[islands.IslandOf(bus)]))],
            SlackMw = [.. slackMw],
            ControlMvar = [.. new double[angles.Length]],
            Limits = [.. new ReactiveLimit[angles.Length]],
            BusLossesMw = [.. busLossesMw],
            FromMw = [.. flowsMw.Select((mw, index) => halfLossMw[index] + mw)],
            FromMvar = [.. new double[flowsMw.Length]],
            ToMw = [.. flowsMw.Select((mw, index) => halfLossMw[index] - mw)],
            ToMvar = [.. new double[flowsMw.Length]],
            Loading = [.. flowsMw.Select((mw, index) => (Math.Abs(mw) + halfLossMw[index]) / network.Branches[index].RatingMw)],
        };
    }

    private static (double[] InjectionMw, double[] SlackMw) Balance(
        Islands islands, ReadOnlySpan<BusCondition> conditions, SlackShares shares, double[] busLossesMw)
    {
        var (injectionMw, slackMw) = (new double[conditions.Length], new double[conditions.Length]);
        foreach (var buses in islands.Buses.Where((_, island) => !shares.IsDead(island)))
        {
            var shortMw = 0.0;
            foreach (var bus in buses)
            {
                injectionMw[bus] = conditions[bus].Mw - busLossesMw[bus];
                shortMw -= injectionMw[bus];
            }

            foreach (var bus in buses)
            {
                slackMw[bus] = shortMw * shares.ByBus[bus];
                injectionMw[bus] += slackMw[bus];
            }
        }

        return (injectionMw, slackMw);
    }
}
