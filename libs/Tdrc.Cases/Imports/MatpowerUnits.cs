namespace Tdrc.Cases;

/// <summary>Turns <c>mpc.gen</c> and <c>mpc.gencost</c> into units, and words what it had to assume.</summary>
internal sealed class MatpowerUnits(Network network, MatpowerMatrix? costs, Dice dice, List<string> assumptions)
{
    public const string CostField = "gencost";

    private const int CostHeader = 4;
    private const double StartupCostPerMw = 10;

    private readonly Dictionary<string, int> _unitsByAssumption = [];

    public List<Unit> Make()
    {
        if (costs is { RowCount: > 0 } && costs.RowCount < network.Generators.Count)
        {
            costs.Fail($"has {costs.RowCount} rows for {network.Generators.Count} generators");
            return [];
        }

        var countByBus = new Dictionary<int, int>();
        var units = new List<Unit>();
        foreach (var (row, generator) in network.Generators.Index())
        {
            if (!generator.InService || generator.MaxMw < 0 || generator is { MaxMw: 0, MinMw: < 0 }
                || network.Buses[network.IndexOf(generator.Bus)].Type == BusType.Isolated)
            {
                Assume("Generators that are out of service, isolated or only consume are left out");
                continue;
            }

            var count = countByBus[generator.Bus] = countByBus.GetValueOrDefault(generator.Bus) + 1;
            var unit = Limits($"G{generator.Bus}{(count > 1 ? $"-{count}" : "")}", generator);
            units.Add(unit.MaxMw == 0 ? Condenser(unit) : WithCommitmentData(WithCosts(unit, row)));
        }

        assumptions.AddRange(
            _unitsByAssumption.Select(assumed => $"{assumed.Key.TrimEnd('.')} ({assumed.Value} of {network.Generators.Count})."));
        assumptions.AddRange(
            "Minimum up and down times are 1 hour below 50 MW, 2 below 200 MW and 4 above. Each unit starts on, and is free to stop.",
            Assumed.Ramps,
            Assumed.ReservePrices);
        return units;
    }

    private Unit Limits(string id, Generator generator)
    {
        var maxMw = generator.MaxMw <= InputLimits.Magnitude ? generator.MaxMw : Math.Max(0, MatpowerImport.LoadMw(network)) * 2;
        var minMw = Math.Clamp(generator.MinMw, 0, maxMw);
        var voltagePu = generator.VoltageSetPu is >= 0.5 and <= 1.5 ? generator.VoltageSetPu : 1;
        Assume("A Pmax with no limit becomes twice the load", maxMw != generator.MaxMw);
        Assume("A Pmin below 0 or above Pmax is moved to that limit", minMw != generator.MinMw);
        Assume("A voltage set point far from 1 pu becomes 1", voltagePu != generator.VoltageSetPu);
        Assume("A Qmin above Qmax is lowered to it", generator.MinMvar > generator.MaxMvar);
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

    private Unit WithCosts(Unit unit, int row)
    {
        if (costs is not { RowCount: > 0 })
        {
            Assume("The file has no mpc.gencost, so energy costs are drawn from 15 to 60 per MWh");
            return unit with { EnergyCostPerMwh = Math.Round(dice.Between(15, 60), 2) };
        }

        var cells = costs[row];
        var count = cells is [1 or 2, _, _, var terms, ..] && double.IsInteger(terms) ? terms * (cells[0] == 1 ? 2 : 1) : -1;
        if (count < 1 || count > cells.Length - CostHeader || !Array.TrueForAll(cells, cell => Math.Abs(cell) <= InputLimits.Magnitude))
        {
            costs.Fail(row, "n", "the row must be: model (1 or 2), startup, shutdown, n, and then n points or n coefficients");
            return unit;
        }

        unit = unit with { StartupCost = Math.Max(0, cells[1]), ShutdownCost = Math.Max(0, cells[2]) };
        var values = cells[CostHeader..(CostHeader + (int)count)];
        if (cells[0] == 2)
        {
            Assume(Assumed.Chord, values.SkipLast(2).Any(coefficient => coefficient != 0) || values[^1] < 0);
            return Assumed.WithChord(unit, values);
        }

        // MATPOWER carries a curve's first and last pieces on beyond its ends.
        List<CostPoint> given =
            [.. values.Chunk(2).Select(pair => new CostPoint(pair[0], pair[1])).DistinctBy(p => p.Mw).OrderBy(p => p.Mw)];
        CostPoint At(double mw) => new(mw, CostCurves.At(given, mw));
        List<CostPoint> ends = [At(unit.MinMw), At(unit.MaxMw)];
        List<CostPoint> points = [.. ends.Concat(given.Where(p => p.Mw > unit.MinMw && p.Mw < unit.MaxMw)).Distinct().OrderBy(p => p.Mw)];
        var convex = CostCurves.Fault(unit, points) is null;
        Assume("A piecewise cost that is not convex is replaced by its chord", !convex);
        return CostCurves.WithCurve(unit, convex ? points : ends);
    }

    private Unit WithCommitmentData(Unit unit)
    {
        Assume($"A start-up cost of 0 becomes {StartupCostPerMw.Text()} for each MW of p_max", unit.StartupCost == 0);
        var hours = unit.MaxMw < 50 ? 1 : unit.MaxMw < 200 ? 2 : 4;
        return Assumed.WithFlexibility(unit) with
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
