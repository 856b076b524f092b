using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>The live grid's limits at an instant. Each has a margin, then a guard band, then the limit itself, at rising prices.</summary>
internal sealed class AcLimits(NetworkAnalysis now, OperatingSettings settings, Ratings ratings, Priorities prices, Instant instant)
{
    /// <summary>A bus that holds its voltage does not drift, so its set point needs no margin but this.</summary>
    private const double GuardPu = 0.002;

    /// <summary>Of a bus's reactive range, kept free at each end: at its limit a unit lets its voltage go.</summary>
    private const double MvarMarginShare = 0.03;

    /// <summary>Voltages are priced by the 0.001 pu.</summary>
    private const double StepsPerPu = 1000;

    public IEnumerable<int> RatedBranches => now.Grid.Network.Branches.Index()
        .Where(branch => now.State.Branches[branch.Index].IsClosed && double.IsFinite(branch.Item.RatingMw)).Select(branch => branch.Index);

    /// <summary>The flow from which load is shed for a branch.</summary>
    public double ShedsFromMva(int branch) => instant.ShedsForGuard && instant.LimitMva(branch) <= ratings.NormalMva(branch)
        ? Math.Min(ratings.GuardMva(branch), instant.LimitMva(branch))
        : instant.LimitMva(branch);

    public SoftLimit OfBranch(int branch)
    {
        var limitMva = instant.LimitMva(branch);

        // Load is shed for a guard band only where a MW takes half a MW off the branch.
        var guardPerMwh = ShedsFromMva(branch) < limitMva ? 2 * prices.ShedPerMwh : prices.GuardPerMwh;
        Tier[] tiers =
        [
            new(Math.Min(limitMva, ratings.ScheduledMva(branch)), prices.MarginPerMwh),
            new(Math.Min(limitMva, ratings.GuardMva(branch)), guardPerMwh),
            new(limitMva, prices.OverloadPerMwh),
        ];
        return new FlowLimit(branch, [.. tiers.Where(tier => double.IsFinite(tier.Level))]);
    }

    public IEnumerable<SoftLimit> OfVoltage(int index, Bus bus) =>
        from side in Sides(bus.MinVoltagePu, bus.MaxVoltagePu)
        select new VoltageLimit(index, side.Sign,
        [
            new Tier(side.Level - settings.VoltageMargin, StepsPerPu * prices.VoltageMarginPerHour),
            new Tier(side.Level - Math.Min(GuardPu, settings.VoltageMargin), StepsPerPu * prices.VoltageGuardPerHour),
            new Tier(side.Level - Math.Min(GuardPu / 2, settings.VoltageMargin), StepsPerPu * prices.VoltagePerHour),
        ]);

    public IEnumerable<SoftLimit> OfMvar(int index, BusCondition bus) =>
        from side in Sides(bus.MinMvar, bus.MaxMvar)
        let marginMvar = double.IsFinite(bus.MaxMvar - bus.MinMvar) ? MvarMarginShare * (bus.MaxMvar - bus.MinMvar) : 0
        select new MvarLimit(
            index, side.Sign, [new Tier(side.Level - marginMvar, prices.MvarMarginPerHour), new Tier(side.Level, prices.OverloadPerMwh)]);

    /// <summary>The set points that a bus may be given.</summary>
    public (double LowPu, double HighPu) SetPointsOf(Bus bus)
    {
        var marginPu = Math.Min(Math.Min(GuardPu, settings.VoltageMargin), (bus.MaxVoltagePu - bus.MinVoltagePu) / 2);
        return (Math.Clamp(bus.MinVoltagePu + marginPu, 0.8, 1.2), Math.Clamp(bus.MaxVoltagePu - marginPu, 0.8, 1.2));
    }

    private static IEnumerable<(int Sign, double Level)> Sides(double low, double high) =>
        new[] { (Sign: 1, Level: high), (Sign: -1, Level: -low) }.Where(side => double.IsFinite(side.Level));
}
