using System.Text.Json;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using static System.FormattableString;

namespace Tdrc.Cli.Simulate;

/// <summary>A simulation's results for people: a table in the terminal, and a folder of files.</summary>
internal sealed class SimulationReport(GridCase grid, RunLog log)
{
    /// <summary>A longer run is drawn from groups of steps, whose extremes are kept.</summary>
    private const int MostPoints = 1500;

    private const int MostRows = 200;

    public SimulationSummary Summary { get; } = new(grid, log);

    private string Subtitle => Invariant($"{Summary.Hours:0.##} hours of {grid.Name} from {TimeText.Format(Summary.Start)}")
        + (grid.IsSynthetic ? " (synthetic data)" : "");

    public void Print(Terminal terminal)
    {
        var table = new Table().HideHeaders().AddColumns("", "");
        foreach (var (label, value) in Figures())
        {
            table.AddRow(new Text(label), new Text(value));
        }

        terminal.Out.WriteLine(Subtitle);
        terminal.Results.Write(table);
        foreach (var recovery in Summary.Disturbances)
        {
            terminal.Out.WriteLine($"{TimeText.Format(recovery.Time)} {recovery.Description} Back within limits: "
                + $"frequency {Restored(recovery.FrequencyRestoredMinutes)}, flows {Restored(recovery.FlowsRestoredMinutes)}.");
        }

        foreach (var skipped in log.Events.Where(happening => happening.Kind == GridEventKind.DisturbanceSkipped))
        {
            terminal.Out.WriteLine($"{TimeText.Format(skipped.Time)} {skipped.Text}");
        }

        // The alarm n-1 sums these up, and a day of a large grid has hundreds.
        static bool IsViolation(AlarmCount alarm) => alarm.Key.StartsWith(SecurityMonitor.ViolationPrefix, StringComparison.Ordinal);
        foreach (var alarm in Summary.Alarms.Where(alarm => !IsViolation(alarm)))
        {
            var times = alarm.Count > 1 ? $", first of {alarm.Count}" : "";
            terminal.Out.WriteLine($"{TimeText.Format(alarm.First)} Alarm {alarm.Key}{times}: {alarm.Message}");
        }
    }

    /// <returns>The page's path.</returns>
    public async Task<string> SaveAsync(string folder, TableFormat format, CancellationToken cancellation)
    {
        File.WriteAllText(Path.Combine(folder, "summary.json"), JsonSerializer.Serialize(Summary, Terminal.Json) + "\n");
        await Trace().SaveAsync(Path.Combine(folder, "trace"), format, log.Steps, cancellation);
        var path = Path.Combine(folder, "report.html");
        Tables(Charts(new HtmlReport("Simulation", Subtitle).Figures(Figures()))).Save(path);
        return path;
    }

    private static string Restored(double? minutes) => minutes switch
    {
        null => "not in the time watched",
        0 => "throughout",
        _ => Invariant($"after {minutes:F0} min"),
    };

    private IEnumerable<(string Label, string Value)> Figures()
    {
        yield return ("Cost", Invariant($"${Summary.Cost:N0}"));
        yield return ("Load shed", Invariant($"{Summary.ShedMwh:N1} MWh"));
        yield return ("Wind curtailed", Invariant($"{Summary.CurtailedMwh:N1} MWh"));
        if (grid.Stores.Count > 0)
        {
            yield return ("Charged, discharged", Invariant($"{Summary.ChargedMwh:N0}, {Summary.DischargedMwh:N0} MWh"));
        }

        yield return ("Frequency", Invariant($"{Summary.FrequencyMinHz:F2} to {Summary.FrequencyMaxHz:F2} Hz"));
        yield return ("Highest loading", Invariant($"{Summary.PeakLoading * 100:F0}%"));
        yield return ("Longest overload", Invariant($"{Summary.LongestOverloadMinutes:F0} min"));
        yield return ("Outside voltage limits", Invariant($"{Summary.MinutesOutsideVoltageLimits:F0} min"));
        yield return ("Plans", Invariant($"{Summary.Plans:N0}"));
        yield return ("Re-dispatches", Invariant($"{Summary.Redispatches:N0}"));
        yield return ("Emergency starts", Invariant($"{Summary.EmergencyStarts:N0} of {Summary.Starts:N0}"));
        yield return ("Wind outside the band", Invariant($"{Summary.HoursBelowBand + Summary.HoursAboveBand:0.#} h"));
        yield return ("Commands confirmed", Invariant($"{Summary.CommandsConfirmed:N0} of {Summary.CommandsSent:N0}"));
        if (Summary.SamplesStored > 0)
        {
            yield return ("Command time, p99", Invariant($"{Summary.CommandP99Ms:N0} ms"));
            yield return ("Samples stored", Invariant($"{Summary.SamplesStored:N0}"));
        }

        if (Summary.MinutesWithoutAcSolution > 0)
        {
            yield return ("Without an AC solution", Invariant($"{Summary.MinutesWithoutAcSolution:N0} min"));
        }
    }

    private HtmlReport Charts(HtmlReport page)
    {
        var groups = log.Steps.Chunk((log.Steps.Count + MostPoints - 1) / MostPoints).ToList();
        var time = Axis.Instants(groups.Select(group => group[0].Time));
        IEnumerable<double> Mean(Func<RunStep, double> value) => groups.Select(group => group.Average(value));
        IEnumerable<double> Planned(Func<PlanRecord, int, double> value) =>
            Mean(step => step.Period is { } period ? value(step.Plan!, period) : double.NaN);

        var supply = new Chart("Generation and load", time, "MW")
            .Stack("Units", Mean(step => step.GenerationMw), Colours.Generation)
            .Stack("Wind", Mean(step => step.WindMw), colour: Colours.Wind);
        if (grid.Stores.Count > 0)
        {
            supply.Stack("Stores", Mean(step => Math.Max(0, step.StorageMw)), colour: Colours.Stores)
                .Line("Load and charging", Mean(step => step.LoadMw - Math.Min(0, step.StorageMw)), dashed: true, Colours.Ink);
        }

        page.Plot(supply
            .Stack("Load shed", Mean(step => step.ShedMw), colour: Colours.Shed)
            .Line("Load served, without losses", Mean(step => step.LoadMw), colour: Colours.Ink));
        page.Plot(new Chart("Frequency", time, "Hz")
            .Line("Lowest", groups.Select(group => group.Min(step => step.Frequency.MinHz)), colour: Colours.Frequency)
            .Line("Highest", groups.Select(group => group.Max(step => step.Frequency.MaxHz)), dashed: true, Colours.Frequency));
        if (grid.Farms.Count > 0)
        {
            page.Plot(new Chart("Wind against the day-ahead band", time, "MW")
                .Band("Band", Planned((plan, t) => plan.Band.LowMw[t]), Planned((plan, t) => plan.Band.HighMw[t]), Colours.AvailableWind)
                .Line("Forecast", Planned((plan, t) => plan.ForecastMw[t]), dashed: true, colour: Colours.AvailableWind)
                .Line("Used", Mean(step => step.WindMw), colour: Colours.Wind)
                .Line("Available", Mean(step => step.WindAvailableMw), colour: Colours.AvailableWind));
        }

        if (grid.Stores.Count > 0)
        {
            page.Plot(new Chart("Stored energy", time, "MWh")
                .Stack("All stores", Mean(step => step.StoredMwh), colour: Colours.Stores)
                .Line("Capacity", Mean(_ => grid.Stores.Sum(store => store.EnergyMwh)), dashed: true, colour: Colours.Ink));
        }

        page.Plot(new Chart("The most loaded branch", time, "% of rating")
            .Line("Loading", groups.Select(group => 100 * group.Max(step => step.Loading)))
            .Line("Rating", Mean(_ => 100), dashed: true, colour: Colours.Ink));
        var spans = Axis.Periods(Summary.Start, TimeSpan.FromHours(Summary.Hours) / MostPoints, MostPoints);
        var times = log.Steps.ConvertAll(step => step.Time);
        RunStep[] atSpans = [.. Enumerable.Range(0, MostPoints)
            .Select(span => times.BinarySearch(Summary.Start.AddHours(Summary.Hours * span / MostPoints)))
            .Select(found => log.Steps[found < 0 ? ~found : found])];
        IReadOnlyList<bool> Running(int unit) => [.. atSpans.Select(step => step.UnitOn[unit])];
        return page.Plot(new OnOffChart("Units running", spans, [.. grid.Units.Select((unit, index) => (unit.Id, Running(index)))]));
    }

    private HtmlReport Tables(HtmlReport page)
    {
        Add("Disturbances", ["Time", "What", "Frequency within 0.2 Hz", "Flows within ratings"], 4,
            Summary.Disturbances.Select(RecoveryRow));
        Add("Overloads", ["Branch", "Peak", "Longest spell, min", "In all, min"], 1, grid.Network.Branches.Zip(log.Totals.Overloads).Index()
            .Where(branch => branch.Item.Second.TotalSeconds > 0).OrderByDescending(branch => branch.Item.Second.LongestSeconds)
            .Select(branch => OverloadRow(branch.Index + 1, branch.Item.First, branch.Item.Second)));
        Add("Plans", ["Made", "Why", "Status", "Cost", "Seconds"], 3, log.Plans.Select(plan => new[]
        {
            TimeText.Format(plan.Announcement.Made), plan.Reason, EnumText.Of(plan.Status),
            Invariant($"{plan.Cost:N0}"), Invariant($"{plan.Seconds:F1}"),
        }));
        Add("Emergency starts", ["Time", "Unit"], 2,
            log.EmergencyStarts.Select(start => new[] { TimeText.Format(start.Time), grid.Units[start.Unit].Id }));
        Add("Alarms", ["First raised", "Alarm", "First message", "Times"], 3, Summary.Alarms.Select(alarm =>
            new[] { TimeText.Format(alarm.First), alarm.Key, alarm.Message, $"{alarm.Count}" }));
        Add("Events in the grid", ["Time", "What"], 2, log.Events
            .Where(happening => happening.Kind != GridEventKind.UnitState || (UnitRunState)happening.Value == UnitRunState.Tripped)
            .Select(happening => new[] { TimeText.Format(happening.Time), happening.Text }));
        return page;

        void Add(string title, string[] headings, int textColumns, IEnumerable<string[]> rows)
        {
            if (rows.ToList() is { Count: > 0 } all)
            {
                page.Section(all.Count > MostRows ? $"{title}: the first {MostRows} of {all.Count}" : title)
                    .Table(headings, all.Take(MostRows), textColumns);
            }
        }
    }

    private static string[] RecoveryRow(Recovery recovery) =>
    [
        TimeText.Format(recovery.Time), recovery.Description,
        Restored(recovery.FrequencyRestoredMinutes), Restored(recovery.FlowsRestoredMinutes),
    ];

    private static string[] OverloadRow(int number, Branch branch, OverloadRecord record) =>
    [
        $"{number} ({branch.FromBus}-{branch.ToBus})", Invariant($"{record.PeakLoading * 100:F0}%"),
        Invariant($"{record.LongestSeconds / 60:F1}"), Invariant($"{record.TotalSeconds / 60:F1}"),
    ];

    private static Table<RunStep> Trace()
    {
        (string Name, Func<RunStep, double> Value)[] columns =
        [
            ("frequency_min_hz", step => step.Frequency.MinHz), ("frequency_max_hz", step => step.Frequency.MaxHz),
            ("load_mw", step => step.LoadMw), ("shed_mw", step => step.ShedMw), ("generation_mw", step => step.GenerationMw),
            ("wind_mw", step => step.WindMw), ("wind_available_mw", step => step.WindAvailableMw),
            ("highest_loading", step => step.Loading), ("storage_mw", step => step.StorageMw), ("stored_mwh", step => step.StoredMwh),
        ];
        var table = new Table<RunStep>().Time("time", step => step.Time);
        foreach (var (name, value) in columns)
        {
            table.Number(name, step => Math.Round(value(step), 4));
        }

        return table;
    }
}
