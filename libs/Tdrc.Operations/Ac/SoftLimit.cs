using System.Numerics;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>Beyond the level, each unit of the quantity costs this much an hour, in place of the price of the tier before.</summary>
internal readonly record struct Tier(double Level, double Price);

/// <summary>A quantity of the AC flow that should stay below its first tier. A lower limit is an upper one on the negative.</summary>
/// <param name="Tiers">Levels and prices both rise.</param>
internal abstract record SoftLimit(Tier[] Tiers)
{
    /// <summary>The size that tolerances are shares of.</summary>
    public abstract double Scale { get; }

    public abstract double In(FlowResult flow);

    public abstract double In(Linearisation.Prediction prediction);

    /// <summary>The factors of the plane that touches the quantity at this prediction.</summary>
    public abstract BusFactors[] Tangent(Linearisation around, Linearisation.Prediction at);

    /// <summary>How far a value lies beyond the first tier, as a share of the scale; 0 within it.</summary>
    public double ShareOver(double value) => Math.Max(0, value - Tiers[0].Level) / Scale;

    public double PenaltyPerHour(double value)
    {
        var (penalty, priceBefore) = (0.0, 0.0);
        foreach (var (level, price) in Tiers)
        {
            penalty += Math.Max(0, value - level) * (price - priceBefore);
            priceBefore = price;
        }

        return penalty;
    }
}

/// <summary>MVA at a branch's heavier end. The limit is a circle, so it takes a new tangent as the flow's MW and Mvar shift.</summary>
internal sealed record FlowLimit(int Branch, Tier[] Tiers) : SoftLimit(Tiers)
{
    public override double Scale => Tiers[0].Level;

    public override double In(FlowResult flow) => flow.Mva(Branch);

    public override double In(Linearisation.Prediction prediction) => HeavierEnd(prediction).Mva.Magnitude;

    public override BusFactors[] Tangent(Linearisation around, Linearisation.Prediction at)
    {
        var (atFrom, mva) = HeavierEnd(at);
        return around.FlowFactors(Branch, atFrom, Complex.FromPolarCoordinates(1, mva.Phase));
    }

    private (bool AtFrom, Complex Mva) HeavierEnd(Linearisation.Prediction prediction)
    {
        var (from, to) = (prediction.FlowMva(Branch, atFrom: true), prediction.FlowMva(Branch, atFrom: false));
        return from.Magnitude >= to.Magnitude ? (true, from) : (false, to);
    }
}

/// <summary>A limit on one side of a quantity that is linear in the voltages' changes.</summary>
/// <param name="Sign">1 for an upper limit, -1 for a lower one.</param>
internal abstract record OneSidedLimit(int Sign, Tier[] Tiers) : SoftLimit(Tiers)
{
    public sealed override BusFactors[] Tangent(Linearisation around, Linearisation.Prediction at) => Array.ConvertAll(
        Factors(around), bus => new BusFactors(Sign * bus.PerMw, Sign * bus.PerMvar, Sign * bus.PerVoltagePu));

    protected abstract BusFactors[] Factors(Linearisation around);
}

/// <summary>In pu.</summary>
internal sealed record VoltageLimit(int Bus, int Sign, Tier[] Tiers) : OneSidedLimit(Sign, Tiers)
{
    public override double Scale => 0.1;

    public override double In(FlowResult flow) => Sign * flow.VoltagePu[Bus];

    public override double In(Linearisation.Prediction prediction) => Sign * prediction.VoltagePu(Bus);

    protected override BusFactors[] Factors(Linearisation around) => around.VoltageFactors(Bus);
}

/// <summary>The Mvar that a <see cref="VoltageControl"/> takes to hold its bus.</summary>
internal sealed record MvarLimit(int Bus, int Sign, Tier[] Tiers) : OneSidedLimit(Sign, Tiers)
{
    public override double Scale => 100;

    public override double In(FlowResult flow) => Sign * flow.ControlMvar[Bus];

    public override double In(Linearisation.Prediction prediction) => Sign * prediction.ControlMvar(Bus);

    protected override BusFactors[] Factors(Linearisation around) => around.ControlMvarFactors(Bus);
}

/// <summary>The radians by which a branch's from end leads its to end.</summary>
internal sealed record AngleLimit(Network Network, int Branch, int Sign, Tier[] Tiers) : OneSidedLimit(Sign, Tiers)
{
    public override double Scale => 0.1;

    public override double In(FlowResult flow) => Sign
        * (flow.AngleRad[Network.IndexOf(Network.Branches[Branch].FromBus)]
            - flow.AngleRad[Network.IndexOf(Network.Branches[Branch].ToBus)]);

    public override double In(Linearisation.Prediction prediction) => Sign * prediction.AngleRad(Branch);

    protected override BusFactors[] Factors(Linearisation around) => around.AngleFactors(Branch);
}
