namespace Tdrc.Cases;

/// <summary>Turns a network's generators into units, and words what it had to assume.</summary>
internal sealed class GeneratorUnits(Network network, Dice dice, List<string> assumptions)
{
    private const double StartupCostPerMw = 10;

    /// <summary>3% a minute. Slower units could not take over from the largest one of a small fleet, as the EMS asks.</summary>
    private const double RampShare = 1.8;

    /// <summary>PSS/E's default, which stands for no limit.</summary>
    private const double UnlimitedMw = 9999;

    private readonly Dictionary<string, int> _unitsByAssumption = [];
    private readonly double _loadMw = Math.Max(0, MatpowerImport.LoadMw(network));

    public List<Unit> Make()
    {
        var countByBus = new Dictionary<int, int>();
        var units = new List<Unit>();
        foreach (var generator in network.Generators)
        {
            if (!generator.InService || network.Buses[network.IndexOf(generator.Bus)].Type == BusType.Isolated)
            {
                Assume("Generators that are out of service or isolated are left out");
                continue;
            }

            var count = countByBus[generator.Bus] = countByBus.GetValueOrDefault(generator.Bus) + 1;
            var unit = Limits($"G{generator.Bus}{(count > 1 ? $"-{count}" : "")}", generator);
            units.Add(unit.MaxMw == 0 ? Condenser(unit) : WithCommitmentData(WithCosts(unit, generator.Cost)));
        }

        assumptions.AddRange(
            _unitsByAssumption.Select(assumed => $"{assumed.Key.TrimEnd('.')} ({assumed.Value} of {network.Generators.Count})."));
        assumptions.AddRange(
            "Minimum up and down times are 1 hour below 50 MW, 2 below 200 MW and 4 above. Each unit starts on, and is free to stop.",
            Assumed.Ramps(RampShare),
            Assumed.ReservePrices);
        return units;
    }

    private Unit Limits(string id, Generator generator)
    {
        var hasLimit = generator.MaxMw <= InputLimits.Magnitude && !(generator.MaxMw >= UnlimitedMw && generator.MinMw <= -UnlimitedMw);
        var isSlack = network.Buses[network.IndexOf(generator.Bus)].Type == BusType.Reference;

        // The grid is known to carry the file's own dispatch, and may not carry one that is far from it.
        var maxMw = hasLimit ? generator.MaxMw : Math.Round(2 * (isSlack ? _loadMw : Math.Max(0, generator.OutputMw)), 6);
        var minMw = Math.Clamp(generator.MinMw, 0, maxMw);
        var voltagePu = generator.VoltageSetPu is >= 0.5 and <= 1.5 ? generator.VoltageSetPu : 1;
        Assume("A Pmax with no limit becomes twice the file's output, or at the reference bus twice the load", maxMw != generator.MaxMw);
        Assume("A Pmin below 0 or above Pmax is moved to that limit", minMw != generator.MinMw);
        Assume("A voltage set point far from 1 pu becomes 1", voltagePu != generator.VoltageSetPu);
        Assume("A Qmin above Qmax is lowered to it", generator.MinMvar > generator.MaxMvar);

        // A power flow heeds no limits at its slack, so files often have none that are meant.
        var keepsLimits = generator.OutputMvar >= generator.MinMvar && generator.OutputMvar <= generator.MaxMvar;
        if (isSlack && (generator.MinMvar == generator.MaxMvar || !keepsLimits))
        {
            Assume("Reactive limits at the reference bus that leave no range, or that the file's own output breaks, are dropped");
            generator = generator with { MinMvar = double.NegativeInfinity, MaxMvar = double.PositiveInfinity };
        }

        return new Unit
        {
            Id = id,
            Bus = generator.Bus,
            MinMw = minMw,
            MaxMw = maxMw,
            EnergyCostPerMwh = 0,
            MinMvar = Math.Min(generator.MinMvar, generator.MaxMvar),
            MaxMvar = generator.MaxMvar,
            VoltageSetPu = voltagePu,
        };
    }

    private Unit Condenser(Unit unit)
    {
        Assume("Generators with a Pmax of 0 are taken for synchronous condensers that must run");
        return unit with { MustRun = true };
    }

    private Unit WithCosts(Unit unit, GeneratorCost? cost)
    {
        if (cost is null)
        {
            Assume("The file has no mpc.gencost or other costs, so energy costs are drawn from 15 to 60 per MWh");
            return unit with { EnergyCostPerMwh = Math.Round(dice.Between(15, 60), 2) };
        }

        unit = unit with { StartupCost = Math.Max(0, cost.StartupCost), ShutdownCost = Math.Max(0, cost.ShutdownCost) };
        if (cost.Points.Count > 0)
        {
            var inner = cost.Points.Where(point => point.Mw > unit.MinMw && point.Mw < unit.MaxMw).Select(point => point.Mw);
            return WithCurve(
                unit, [.. inner.Prepend(unit.MinMw).Append(unit.MaxMw).Distinct().Select(mw => new CostPoint(mw, cost.PerHour(mw)))]);
        }

        var constant = cost.PerHour(0);
        unit = unit with { NoLoadCostPerHour = Math.Max(0, constant) };
        if (constant >= 0 && cost.Coefficients.SkipLast(2).All(coefficient => coefficient == 0))
        {
            return unit with { EnergyCostPerMwh = cost.Coefficients is [.., var slope, _] ? slope : 0 };
        }

        Assume("A polynomial cost becomes straight pieces within 0.1% of it, in cost-curves.csv");
        return WithCurve(unit, PolynomialCost.Points(cost, unit.MinMw, unit.MaxMw)
            .ConvertAll(point => point with { CostPerHour = Math.Round(point.CostPerHour - unit.NoLoadCostPerHour, 9) }));
    }

    private Unit WithCurve(Unit unit, List<CostPoint> points)
    {
        if (!points.TrueForAll(point => Math.Abs(point.CostPerHour) <= InputLimits.Magnitude))
        {
            throw new InputException(
                "--from", $"generator {unit.Id}", $"its cost passes {InputLimits.Magnitude.Short()} an hour within its range");
        }

        var curved = CostCurves.WithCurve(unit, points);
        var isConvex = points.TrueForAll(point =>
            point.CostPerHour - CostCurves.At(curved.CostCurve, point.Mw) <= (1e-4 * Math.Abs(point.CostPerHour)) + 1e-6);
        Assume("A cost that is not convex is replaced by the nearest convex one below it", !isConvex);
        return curved;
    }

    private Unit WithCommitmentData(Unit unit)
    {
        Assume($"A start-up cost of 0 becomes {StartupCostPerMw.Text()} for each MW of p_max", unit.StartupCost == 0);
        var hours = unit.MaxMw < 50 ? 1 : unit.MaxMw < 200 ? 2 : 4;
        return Assumed.WithFlexibility(unit, RampShare) with
        {
            StartupCost = unit.StartupCost == 0 ? Math.Round(StartupCostPerMw * unit.MaxMw, 2) : unit.StartupCost,
            MinUpHours = hours,
            MinDownHours = hours,
        };
    }

    private void Assume(string assumption, bool applies = true)
    {
        if (applies)
        {
            _unitsByAssumption[assumption] = _unitsByAssumption.GetValueOrDefault(assumption) + 1;
        }
    }
}
