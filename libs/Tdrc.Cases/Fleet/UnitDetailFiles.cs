namespace Tdrc.Cases;

/// <summary>The optional files that hold several rows for a unit: cost curves, start-up costs by time off, and planned outages.</summary>
internal sealed class UnitDetailFiles(string folder, List<Unit> units, FileConventions conventions, InputReport report)
{
    private const string Curves = "cost-curves.csv";
    private const string Steps = "startup-costs.csv";
    private const string Outages = "outages.csv";

    private static readonly string[] CurveColumns = ["id", "p_mw", "cost_per_h"];
    private static readonly string[] StepColumns = ["id", "off_h", "cost"];
    private static readonly string[] OutageColumns = ["id", "start", "end"];

    private readonly Dictionary<string, int> _indexByKey =
        units.Index().ToDictionary(unit => Spelling.Key(unit.Item.Id), unit => unit.Index);

    public static string[] Names { get; } = [Curves, Steps, Outages];

    public static void Write(IReadOnlyList<Unit> units, string folder)
    {
        void WriteFile<T>(string name, string[] columns, Func<Unit, IReadOnlyList<T>> items, Func<T, CsvValue[]> cells)
        {
            if (units.Any(unit => items(unit).Count > 0))
            {
                var rows = units.SelectMany(items, (unit, item) => CsvOutput.Line([unit.Id, .. cells(item)]));
                File.WriteAllText(Path.Combine(folder, name), CsvOutput.Line([.. columns]) + string.Concat(rows));
            }
        }

        WriteFile(Curves, CurveColumns, unit => unit.CostCurve, point => [point.Mw, point.CostPerHour]);
        WriteFile(Steps, StepColumns, unit => unit.StartupSteps, step => [step.HoursOff, step.Cost]);
        WriteFile(Outages, OutageColumns, unit => unit.Outages, outage => [outage.From, outage.To]);
    }

    /// <summary>The units, with what the files add to them.</summary>
    public List<Unit> Read()
    {
        if (Table(Curves, CurveColumns) is { } curves)
        {
            ReadCurves(curves);
        }

        if (Table(Steps, StepColumns) is { } steps)
        {
            ReadSteps(steps);
        }

        if (Table(Outages, OutageColumns) is { } outages)
        {
            ReadOutages(outages);
        }

        return units;
    }

    private void ReadCurves(CsvTable table)
    {
        foreach (var (index, rows) in ByUnit(
            table, (row, _) => new CostPoint(row.Number("p_mw", min: 0), row.Number("cost_per_h")), p => p.Mw))
        {
            var (unit, points) = (units[index], rows.ConvertAll(row => row.Item));
            if (CostCurves.Fault(unit, points) is var (at, cause))
            {
                rows[at].Row.Fail("p_mw", cause);
                continue;
            }

            units[index] = CostCurves.WithCurve(unit, points);
        }
    }

    private void ReadSteps(CsvTable table)
    {
        foreach (var (index, rows) in ByUnit(
            table, (row, _) => new StartupStep(row.Number("off_h", 0), row.Number("cost", 0)), t => t.HoursOff))
        {
            var (unit, steps) = (units[index], rows.ConvertAll(row => row.Item));
            if (steps[0].Cost < unit.StartupCost)
            {
                rows[0].Row.Fail("cost", $"is below the unit's startup_cost of {unit.StartupCost.Text()}, the price of its hottest start");
            }

            if (CostCurves.Fault(steps) is var (at, cause))
            {
                rows[at].Row.Fail("off_h", cause);
            }

            units[index] = unit with { StartupSteps = steps };
        }
    }

    private void ReadOutages(CsvTable table)
    {
        var (starts, ends) = (table.Times("start"), table.Times("end"));
        PlannedOutage Read(CsvRow row, int at)
        {
            if (ends[at] <= starts[at])
            {
                row.Fail("end", "must be after the start");
            }

            return new PlannedOutage(starts[at].GetValueOrDefault(), ends[at].GetValueOrDefault());
        }

        foreach (var (index, rows) in ByUnit(table, Read, outage => outage.From.UtcTicks))
        {
            units[index] = units[index] with { Outages = rows.ConvertAll(row => row.Item) };
        }
    }

    /// <summary>Each unit's rows in order. A unit with a broken row is left out, so that one fault is not reported twice.</summary>
    private IEnumerable<(int Unit, List<(CsvRow Row, T Item)> Rows)> ByUnit<T>(
        CsvTable table, Func<CsvRow, int, T> read, Func<T, double> order)
    {
        var rows = new List<(int Unit, CsvRow Row, T Item, bool Sound)>();
        var unknown = 0;
        foreach (var (at, row) in table.Rows.Index())
        {
            var before = report.ProblemCount;
            var (id, item) = (row.Text("id"), read(row, at));
            if (_indexByKey.TryGetValue(Spelling.Key(id), out var index))
            {
                rows.Add((index, row, item, report.ProblemCount == before && !double.IsNaN(order(item))));
            }
            else if (id.Length > 0)
            {
                var hint = unknown++ < 50 ? Spelling.Suggest(id, units.Select(unit => unit.Id)) : "";
                row.Fail("id", $"{Spelling.Quote(id)} is not in units.csv{hint}");
            }
        }

        return rows.GroupBy(row => row.Unit).Where(unit => unit.All(row => row.Sound))
            .Select(unit => (unit.Key, unit.OrderBy(row => order(row.Item)).Select(row => (row.Row, row.Item)).ToList()));
    }

    private CsvTable? Table(string name, string[] columns) =>
        Path.Combine(folder, name) is var path && Path.Exists(path)
            ? report.Try(() => CsvTable.Read(path, columns, [], report, conventions))
            : null;
}
