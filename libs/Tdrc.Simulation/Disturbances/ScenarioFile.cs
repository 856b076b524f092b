using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>A CSV file of disturbances: <c>minute</c> or <c>time</c>, then <c>kind, target, size, duration_minutes</c>.</summary>
public static class ScenarioFile
{
    /// <param name="start">The simulation's start, from which the <c>minute</c> column counts.</param>
    /// <param name="rtuNames">The targets that an RTU outage may have; any if left out.</param>
    /// <exception cref="InputException">The file cannot be read, or a row does not fit the case.</exception>
    public static IReadOnlyList<ScheduledDisturbance> Read(
        string path, GridCase grid, DateTimeOffset start, IReadOnlyCollection<string>? rtuNames = null) =>
        Read(path, grid, start, rtuNames, earliest: start);

    /// <summary>For one of several runs that share the file: rows outside this run are left out.</summary>
    /// <inheritdoc cref="Read(string, GridCase, DateTimeOffset, IReadOnlyCollection{string})"/>
    public static IReadOnlyList<ScheduledDisturbance> ReadBetween(
        string path, GridCase grid, DateTimeOffset start, DateTimeOffset end, IReadOnlyCollection<string> rtuNames) =>
        [.. Read(path, grid, start, rtuNames, earliest: null).Where(scheduled => scheduled.Time >= start && scheduled.Time < end)];

    private static IReadOnlyList<ScheduledDisturbance> Read(
        string path, GridCase grid, DateTimeOffset start, IReadOnlyCollection<string>? rtuNames, DateTimeOffset? earliest)
    {
        var table =
            CsvTable.Read(path, ["kind"], ["minute", "time", "target", "size", "duration_minutes"], conventions: grid.Settings.Files);
        if (table.Has("minute") == table.Has("time"))
        {
            throw new InputException(path, "header", "needs either a column \"minute\" (from the start) or a column \"time\"");
        }

        var times = table.Has("time") ? table.Times("time") : [.. table.Rows.Select(row => TimeFromMinute(row, start))];
        Disturbance[] disturbances = [.. table.Rows.Select(row => new Disturbance(
            row.Choice<DisturbanceType>("kind"),
            row.OptionalText("target") ?? "",
            row.OptionalNumber("size") ?? 0,
            row.OptionalNumber("duration_minutes") ?? 0))];
        ThrowFirst(table.Report);

        foreach (var (row, time, disturbance) in table.Rows.Zip(times, disturbances))
        {
            if (time < earliest)
            {
                row.Fail("time", $"is before the simulation's start, {TimeText.Format(start)}");
            }
            else if (DisturbanceRules.Fault(grid, disturbance) is { } fault)
            {
                row.Fail(fault.Field, fault.Cause);
            }
            else if (disturbance.Type == DisturbanceType.RtuOutage && rtuNames?.Contains(disturbance.Target) == false)
            {
                row.Fail("target", $"{Spelling.Quote(disturbance.Target)} is not one of the RTUs: {string.Join(", ", rtuNames)}");
            }
        }

        ThrowFirst(table.Report);
        return [.. times.Zip(disturbances, (time, disturbance) => new ScheduledDisturbance(time.GetValueOrDefault(), disturbance))
            .OrderBy(scheduled => scheduled.Time)];
    }

    // A message with several problems sends the reader to `tdrc check`, which does not read scenarios.
    private static void ThrowFirst(InputReport report)
    {
        if (report.Problems is [var first, ..])
        {
            throw new InputException([first]);
        }
    }

    private static DateTimeOffset? TimeFromMinute(CsvRow row, DateTimeOffset start) =>
        row.Number("minute", 0, DisturbanceRules.LongestMinutes) is var minute && double.IsNaN(minute) ? null : start.AddMinutes(minute);
}
