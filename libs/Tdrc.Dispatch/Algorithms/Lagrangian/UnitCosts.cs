namespace Tdrc.Dispatch;

/// <summary>A unit's own costs, laid out for dynamic programming. Its rules' costs count from those of being off.</summary>
internal sealed class UnitCosts
{
    public UnitCosts(UnitLimits limits, double hours)
    {
        var (unit, periods) = (limits.Unit, limits.Fixed.Length);
        Limits = limits;
        Running = new ConvexCurve[periods];
        for (var t = 0; t < periods; t++)
        {
            var rule = limits.Rules[t];
            if (t > 0 && rule == limits.Rules[t - 1])
            {
                Running[t] = Running[t - 1];
                continue;
            }

            var energy = Array.ConvertAll(EnergyCost.EdgesMw(limits, t), mw => new Knot(mw, EnergyCost.PerHour(unit, mw) * hours));
            Running[t] = new ConvexCurve(energy)
                .Tilted((unit.NoLoadCostPerHour * hours) + rule.OnCost - rule.OffCost, rule.OutputCostPerMwh * hours);
        }

        ReserveUpPerMw = unit.ReserveUpCostPerMwh * hours;
        ReserveDownPerMw = unit.ReserveDownCostPerMwh * hours;
        StartAfterPause = Arrays.Of(periods, length => StartupCost.After(unit, length * hours));
        FirstStart = Arrays.Of(periods, t => StartupCost.After(unit, (t * hours) - unit.InitialHours));
    }

    public UnitLimits Limits { get; }

    /// <summary>By period, the cost of being on, by output.</summary>
    public ConvexCurve[] Running { get; }

    public double ReserveUpPerMw { get; }

    public double ReserveDownPerMw { get; }

    /// <summary>By the pause's length in periods.</summary>
    public double[] StartAfterPause { get; }

    /// <summary>By period, for a unit that has been off since before the horizon.</summary>
    public double[] FirstStart { get; }
}
