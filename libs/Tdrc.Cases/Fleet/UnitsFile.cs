namespace Tdrc.Cases;

/// <summary><c>units.csv</c>.</summary>
internal static class UnitsFile
{
    private const string MustRun = "must_run";
    private const double Any = double.NegativeInfinity;

    private static readonly string[] Required = ["id", "bus", "p_min_mw", "p_max_mw", "energy_cost"];

    /// <summary>An empty cell leaves the default of <see cref="Unit"/>.</summary>
    private static readonly Column[] Optional =
    [
        new("no_load_cost", Any, u => u.NoLoadCostPerHour, (u, v) => u with { NoLoadCostPerHour = v }),
        new("startup_cost", 0, u => u.StartupCost, (u, v) => u with { StartupCost = v }),
        new("shutdown_cost", 0, u => u.ShutdownCost, (u, v) => u with { ShutdownCost = v }),
        new("min_up_h", 0, u => u.MinUpHours, (u, v) => u with { MinUpHours = v }),
        new("min_down_h", 0, u => u.MinDownHours, (u, v) => u with { MinDownHours = v }),
        new("ramp_mw_per_h", 0, u => u.RampMwPerHour, (u, v) => u with { RampMwPerHour = v }),
        new("reserve_up_max_mw", 0, u => u.ReserveUpMaxMw, (u, v) => u with { ReserveUpMaxMw = v }),
        new("reserve_down_max_mw", 0, u => u.ReserveDownMaxMw, (u, v) => u with { ReserveDownMaxMw = v }),
        new("reserve_up_cost", 0, u => u.ReserveUpCostPerMwh, (u, v) => u with { ReserveUpCostPerMwh = v }),
        new("reserve_down_cost", 0, u => u.ReserveDownCostPerMwh, (u, v) => u with { ReserveDownCostPerMwh = v }),
        new("initial_h", Any, u => u.InitialHours, (u, v) => u with { InitialHours = v }),
        new("initial_mw", 0, u => u.InitialMw, (u, v) => u with { InitialMw = v }),
        new("q_min_mvar", Any, u => u.MinMvar, (u, v) => u with { MinMvar = v }),
        new("q_max_mvar", Any, u => u.MaxMvar, (u, v) => u with { MaxMvar = v }),
        new("v_set_pu", Any, u => u.VoltageSetPu, (u, v) => u with { VoltageSetPu = v }),
        new("ramp_down_mw_per_h", 0, u => u.RampDownMwPerHour, (u, v) => u with { RampDownMwPerHour = v }),
        new("startup_max_mw", 0, u => u.StartupMw, (u, v) => u with { StartupMw = v }),
        new("shutdown_max_mw", 0, u => u.ShutdownMw, (u, v) => u with { ShutdownMw = v }),
    ];

    public static List<Unit> Read(string path, Network? network, FileConventions conventions, InputReport report)
    {
        var table = CsvTable.Read(path, Required, [.. Optional.Select(column => column.Name), MustRun], report, conventions);
        FleetRows.CheckCount(table, InputLimits.Units);
        if (table.Rows.Count == 0)
        {
            report.Fail(path, "", "has a header but no units");
        }

        var rows = new FleetRows(network);
        return [.. table.Rows.Select(row => Read(row, rows, report)).Where(unit => unit.Id.Length > 0)];
    }

    public static void Write(IReadOnlyList<Unit> units, string path)
    {
        using var csv = new CsvOutput(path);
        csv.Row([.. Required, .. Optional.Select(column => column.Name), MustRun]);
        foreach (var unit in units)
        {
            var optional = Optional.Select(column => column.Get(unit));
            csv.Row([unit.Id, unit.Bus, unit.MinMw, unit.MaxMw, unit.EnergyCostPerMwh, .. optional, unit.MustRun ? 1 : 0]);
        }
    }

    private static Unit Read(CsvRow row, FleetRows rows, InputReport report)
    {
        var unit = new Unit
        {
            Id = rows.Id(row) ?? "",
            Bus = rows.Bus(row, report),
            MinMw = row.Number("p_min_mw", min: 0),
            MaxMw = row.Number("p_max_mw", min: 0),
            EnergyCostPerMwh = row.IsEmpty("energy_cost") ? 0 : row.Number("energy_cost"),
            MustRun = row.OptionalFlag(MustRun) ?? false,
        };
        foreach (var column in Optional)
        {
            unit = !MeansNoLimit(row, column, unit) && row.OptionalNumber(column.Name, column.Min) is { } value
                ? column.Set(unit, value)
                : unit;
        }

        foreach (var (column, cause) in Faults(unit))
        {
            row.Fail(column, cause);
        }

        return unit;
    }

    /// <summary>Inf is welcome where the default is that same infinity.</summary>
    private static bool MeansNoLimit(CsvRow row, Column column, Unit defaults) =>
        column.Get(defaults) is { } value && double.IsInfinity(value)
        && row.OptionalText(column.Name)?.ToLowerInvariant().Replace("infinity", "inf") == (value < 0 ? "-inf" : "inf");

    private static IEnumerable<(string Column, string Cause)> Faults(Unit unit)
    {
        if (unit.MinMw > unit.MaxMw)
        {
            yield return ("p_min_mw", $"{unit.MinMw.Text()} is above p_max_mw, {unit.MaxMw.Text()}");
        }

        if (unit.StartupMw < unit.MinMw)
        {
            yield return ("startup_max_mw", "is below p_min_mw, so the unit could never start");
        }

        if (unit.ShutdownMw < unit.MinMw)
        {
            yield return ("shutdown_max_mw", "is below p_min_mw, so the unit could never stop");
        }

        if (unit.MinMvar > unit.MaxMvar)
        {
            yield return ("q_min_mvar", $"{unit.MinMvar.Text()} is above q_max_mvar, {unit.MaxMvar.Text()}");
        }

        if (unit.VoltageSetPu is < 0.5 or > 1.5)
        {
            yield return ("v_set_pu", $"{unit.VoltageSetPu.Text()} is not a voltage in per unit, from 0.5 to 1.5");
        }

        if (unit.InitialHours == 0)
        {
            yield return ("initial_h", "0 says neither on (positive) nor off (negative)");
        }
        else if (unit.InitialHours < 0 && unit.InitialMw > 0)
        {
            yield return ("initial_mw", "is above 0, but initial_h says that the unit is off");
        }
        else if (unit.InitiallyOn && (unit.InitialMw < unit.MinMw || unit.InitialMw > unit.MaxMw))
        {
            yield return ("initial_mw", "is outside p_min_mw to p_max_mw, but the unit is on; a negative initial_h says that it is off");
        }
    }

    private sealed record Column(string Name, double Min, Func<Unit, double?> Get, Func<Unit, double, Unit> Set);
}
