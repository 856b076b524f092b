namespace Tdrc.Cases;

/// <summary>Places a table's rows in time.</summary>
/// <param name="isRecord">A record may have gaps and change its step. An outlook may not.</param>
internal sealed class TimelineReader(CsvTable table, TimeLayout layout, bool isRecord)
{
    private static readonly TimeSpan LongestGap = TimeSpan.FromDays(732);

    /// <summary>Times that mark ends are placed on a reversed axis, on which they mark starts. This is then -1.</summary>
    private int _direction = 1;

    /// <inheritdoc cref="TimeColumn.IsEmpty"/>
    public Func<CsvRow, bool>? IsEmpty { get; init; }

    /// <summary>True once <see cref="Read"/> has seen days from 01:00 to 24:00, and nothing says what those times mark.</summary>
    public bool LooksHourEnding { get; private set; }

    /// <param name="stepOfOneRow">A single row shows no step.</param>
    /// <returns>Null if a problem was reported.</returns>
    public Timeline? Read(IReadOnlyList<CsvRow> rows, TimeSpan stepOfOneRow)
    {
        var column = new TimeColumn(table, layout) { IsEmpty = IsEmpty };
        var times = column.Read(rows);
        var complete = Array.TrueForAll(times, time => time is not null);
        LooksHourEnding = column.LooksHourEnding && layout.Marks is null;
        _direction = layout.Marks == TimeMarks.End && !Array.Exists(times, time => time is { IsInterval: true }) ? -1 : 1;
        Placed[] placed =
        [
            .. times.Zip(rows).Where(pair => pair.First is { IsFiller: false })
                .Select(pair => new Placed(_direction * pair.First!.Value.Time.UtcTicks, pair.First.Value.Length?.Ticks, pair.Second)),
        ];
        if (placed.Zip(placed.Skip(1)).Any(pair => pair.First.Ticks > pair.Second.Ticks))
        {
            placed = [.. placed.OrderBy(row => row.Ticks)];
        }

        if (placed.Length == 0)
        {
            if (complete)
            {
                table.Report.Fail(table.Path, "", "has a header but no rows");
            }

            return null;
        }

        var ticks = Array.ConvertAll(placed, row => row.Ticks);
        var usual = placed[0].StatedLength ?? RowSteps.Usual(ticks) ?? stepOfOneRow.Ticks;
        if (usual is < TimeSpan.TicksPerMinute or > TimeSpan.TicksPerHour)
        {
            if (complete)
            {
                var minutes = TimeSpan.FromTicks(usual).TotalMinutes;
                placed[1].Row.Fail(layout.Column, $"the rows are {minutes.Text()} minutes apart; the step must be 1 to 60 minutes");
            }

            return null;
        }

        var lengths = isRecord ? RowSteps.Lengths(ticks, Array.ConvertAll(placed, row => row.StatedLength), usual) : [usual];
        var step = RowSteps.CommonStep(lengths) is >= TimeSpan.TicksPerMinute and var common ? common : usual;
        var before = table.Report.ProblemCount;

        // A row whose time could not be read leaves a gap that is no second problem.
        CheckSteps(placed, step, allowGaps: isRecord || !complete);
        return complete && table.Report.ProblemCount == before ? Fill(placed, lengths, step) : null;
    }

    private Timeline? Fill(Placed[] placed, long[] lengths, long step)
    {
        var (first, end) = (placed[0].Ticks, placed[^1].Ticks + lengths[^1]);
        var count = (end - first) / step;
        if (count > InputLimits.Rows)
        {
            table.Report.Fail(table.Path, "", $"spans {count} steps, more than the limit of {InputLimits.Rows}");
            return null;
        }

        var slots = new CsvRow?[count];
        foreach (var (at, row) in placed.Index())
        {
            var next = at + 1 < placed.Length ? placed[at + 1].Ticks : end;
            var length = Math.Min(isRecord ? lengths[at] : step, next - row.Ticks);
            slots.AsSpan((int)((row.Ticks - first) / step), (int)(length / step)).Fill(row.Row);
        }

        if (Array.FindIndex(lengths, length => length != lengths[0]) is > 0 and var change)
        {
            table.Report.Note(table.Path, $"line {placed[change].Row.Line}", "the step changes here; the series gets a step of "
                + $"{TimeSpan.FromTicks(step).TotalMinutes.Text()} minutes, over which each longer row holds its value");
        }

        if (_direction < 0)
        {
            Array.Reverse(slots);
        }

        return new Timeline(TimeAt(_direction < 0 ? end : first), TimeSpan.FromTicks(step), slots);
    }

    private void CheckSteps(Placed[] placed, long step, bool allowGaps)
    {
        var phase = placed.CountBy(row => row.Ticks % step).MaxBy(rows => rows.Value).Key;
        Placed? previous = null;
        foreach (var current in placed)
        {
            var row = current.Row;
            if (current.Ticks % step != phase)
            {
                Fail(row, $"is off the {TimeSpan.FromTicks(step).TotalMinutes.Text()}-minute step of the other rows");
                allowGaps = true;
                continue;
            }

            if (previous is { } last && current.Ticks - last.Ticks is var distance && distance != step)
            {
                var hint = distance <= step + TimeSpan.TicksPerHour ? LocalHint(row) : "";
                if (distance == 0)
                {
                    Fail(row, $"is a repeated time: line {last.Row.Line} has it too{hint}");
                }
                else if (!allowGaps || distance > LongestGap.Ticks)
                {
                    var (from, until) = _direction > 0 ? (last.Ticks + step, current.Ticks) : (current.Ticks, last.Ticks + step);
                    row.Fail(layout.Column,
                        $"rows are missing from {TimeText.Format(TimeAt(from))} until {TimeText.Format(TimeAt(until))}{hint}");
                }
            }

            previous = current;
        }
    }

    /// <summary>For a row whose time was taken as UTC only because nothing said otherwise.</summary>
    public string LocalHint(CsvRow row) =>
        layout.Zone is null && table.Conventions.TimeZone.Equals(TimeZoneInfo.Utc)
            && TimeCell.Parse(row.Cell(layout.Column))?.Start.Offset is null
            ? $"; if these are local times, {table.Conventions.HowToSet("time_zone", "--zone")}"
            : "";

    private DateTimeOffset TimeAt(long ticks) => new(_direction * ticks, TimeSpan.Zero);

    private void Fail(CsvRow row, string cause) => row.Fail(layout.Column, $"{Spelling.Quote(layout.TextOf(row))} {cause}");

    private readonly record struct Placed(long Ticks, long? StatedLength, CsvRow Row);
}
