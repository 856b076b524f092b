namespace Tdrc.Cases;

/// <summary>A table's rows placed at a regular step, whatever their order in the file. A slot with no row is a gap.</summary>
internal sealed record Timeline(DateTimeOffset Start, TimeSpan Step, CsvRow?[] Slots)
{
    public const string Column = "time";

    private static readonly TimeSpan LongestGap = TimeSpan.FromDays(732);

    public DateTimeOffset TimeOf(int slot) => Start.AddTicks(Step.Ticks * slot);

    public bool HasTimesOf(Timeline other) => (Start, Step, Slots.Length) == (other.Start, other.Step, other.Slots.Length);

    public override string ToString() => $"{Slots.Length} rows of {Step.TotalMinutes.Text()} minutes from {TimeText.Format(Start)}";

    /// <param name="stepOfOneRow">A single row shows no step.</param>
    /// <returns>Null if a problem was reported.</returns>
    public static Timeline? Read(CsvTable table, IReadOnlyList<CsvRow> rows, bool allowGaps, TimeSpan stepOfOneRow)
    {
        if (rows.Count == 0)
        {
            table.Report.Fail(table.Path, "", "has a header but no rows");
            return null;
        }

        var times = new TimeColumn(table, Column).Read(rows);
        (DateTimeOffset Time, CsvRow Row)[] sorted =
            [.. times.Zip(rows).Where(pair => pair.First is not null).Select(pair => (pair.First!.Value, pair.Second))
                .OrderBy(pair => pair.Value)];
        var before = table.Report.ProblemCount;
        var step = sorted.Zip(sorted.Skip(1), (one, next) => next.Time - one.Time).Where(span => span > TimeSpan.Zero).CountBy(span => span)
            .OrderByDescending(span => span.Value).ThenBy(span => span.Key).Select(span => span.Key).FirstOrDefault(stepOfOneRow);
        var complete = sorted.Length == rows.Count;
        if (step < TimeSpan.FromMinutes(1) || step > TimeSpan.FromMinutes(60))
        {
            if (complete)
            {
                sorted[1].Row.Fail(Column, $"the rows are {step.TotalMinutes.Text()} minutes apart; the step must be 1 to 60 minutes");
            }

            return null;
        }

        // A row whose time could not be read leaves a gap that is no second problem.
        CheckSteps(table, sorted, step, allowGaps || !complete);
        if (!complete || table.Report.ProblemCount > before)
        {
            return null;
        }

        var start = sorted[0].Time;
        var count = ((sorted[^1].Time - start).Ticks / step.Ticks) + 1;
        if (count > InputLimits.Rows)
        {
            table.Report.Fail(table.Path, "", $"spans {count} steps, more than the limit of {InputLimits.Rows}");
            return null;
        }

        var slots = new CsvRow?[count];
        foreach (var (time, row) in sorted)
        {
            slots[(time - start).Ticks / step.Ticks] = row;
        }

        return new Timeline(start, step, slots);
    }

    private static void CheckSteps(CsvTable table, (DateTimeOffset Time, CsvRow Row)[] sorted, TimeSpan step, bool allowGaps)
    {
        var phase = sorted.CountBy(row => row.Time.UtcTicks % step.Ticks).OrderByDescending(rows => rows.Value).FirstOrDefault().Key;
        var localHint = table.Conventions.TimeZone.Equals(TimeZoneInfo.Utc)
            ? "; if these are local times, set `time_zone` in study.json"
            : "";
        (DateTimeOffset Time, CsvRow Row)? last = null;
        foreach (var (time, row) in sorted)
        {
            if (time.UtcTicks % step.Ticks != phase)
            {
                row.Fail(Column, $"{Spelling.Quote(row.Cell(Column))} is off the {step.TotalMinutes.Text()}-minute step of the other rows");
                allowGaps = true;
                continue;
            }

            if (last is var (lastTime, lastRow) && time - lastTime is var span && span != step)
            {
                var hint = WrittenTime.Parse(row.Cell(Column))?.Offset is null && span <= step + TimeSpan.FromHours(1) ? localHint : "";
                if (span == TimeSpan.Zero)
                {
                    row.Fail(Column, $"{Spelling.Quote(row.Cell(Column))} is a repeated time: line {lastRow.Line} has it too{hint}");
                }
                else if (!allowGaps || span > LongestGap)
                {
                    row.Fail(Column, $"rows are missing from {TimeText.Format(lastTime + step)} until {TimeText.Format(time)}{hint}");
                }
            }

            last = (time, row);
        }
    }
}
