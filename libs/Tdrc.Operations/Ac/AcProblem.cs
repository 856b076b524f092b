using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>The cheapest way to run a network at one instant. Every limit can be broken at a price, so there is always an answer.</summary>
internal sealed record AcProblem
{
    public required Network Network { get; init; }

    /// <summary>By bus, all that the controls do not set. A bus in <see cref="VoltageControls"/> has no reactive limits here.</summary>
    public required IReadOnlyList<BusCondition> Conditions { get; init; }

    public required IReadOnlyList<PowerControl> PowerControls { get; init; }

    public required IReadOnlyList<VoltageControl> VoltageControls { get; init; }

    public required IReadOnlyList<SoftLimit> Limits { get; init; }

    /// <summary>What an island's slack may give and take without an imbalance. Null for nothing.</summary>
    public Regulation? Regulation { get; init; }

    /// <summary>For each MW that an island lacks or has left over.</summary>
    public required double ImbalancePerMwh { get; init; }
}

/// <summary>MW put into a bus: by a unit, by a farm, or by shedding load.</summary>
/// <param name="Cost">Convex, from the least MW to the most.</param>
/// <param name="MvarPerMw">Shed load takes its Mvar with it.</param>
internal sealed record PowerControl(int Bus, IReadOnlyList<CostPoint> Cost, double StartMw, double MvarPerMw = 0)
{
    public double MinMw => Cost[0].Mw;

    public double MaxMw => Cost[^1].Mw;

    /// <summary>The straight pieces of the cost between two outputs.</summary>
    public IEnumerable<(double Mw, double PerMwh)> Pieces(double fromMw, double toMw) =>
        from pair in Cost.Zip(Cost.Skip(1))
        let mw = Math.Min(pair.Second.Mw, toMw) - Math.Max(pair.First.Mw, fromMw)
        where mw > 0
        select (mw, (pair.Second.CostPerHour - pair.First.CostPerHour) / (pair.Second.Mw - pair.First.Mw));

    public double CostPerHour(double mw) => Cost[0].CostPerHour + Pieces(MinMw, mw).Sum(piece => piece.Mw * piece.PerMwh);
}

/// <summary>The part of the balance that is left to governors and secondary control.</summary>
internal sealed record Regulation(double UpMw, double DownMw, double PerMwh);

/// <summary>The set point of a bus that holds its voltage.</summary>
internal sealed record VoltageControl(int Bus, double MinPu, double MaxPu, double StartPu);

/// <param name="Mw">By power control.</param>
/// <param name="VoltagePu">By voltage control.</param>
internal sealed record AcControls(double[] Mw, double[] VoltagePu)
{
    public BusCondition[] ConditionsIn(AcProblem problem)
    {
        BusCondition[] conditions = [.. problem.Conditions];
        foreach (var (control, mw) in problem.PowerControls.Zip(Mw))
        {
            var bus = conditions[control.Bus];
            conditions[control.Bus] = bus with { Mw = bus.Mw + mw, Mvar = bus.Mvar + (control.MvarPerMw * mw) };
        }

        foreach (var (control, voltagePu) in problem.VoltageControls.Zip(VoltagePu))
        {
            conditions[control.Bus] = conditions[control.Bus] with { VoltageSetPu = voltagePu };
        }

        return conditions;
    }

    public double CostPerHour(AcProblem problem) => problem.PowerControls.Zip(Mw, (control, mw) => control.CostPerHour(mw)).Sum();
}

/// <param name="Flow">Not converged if no controls were found that have an AC solution.</param>
/// <param name="IsSettled">A further step would gain less than the tolerance.</param>
internal sealed record AcOptimum(AcControls Controls, FlowResult Flow, bool IsSettled, int Steps);
