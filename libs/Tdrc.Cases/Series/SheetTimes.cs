namespace Tdrc.Cases;

/// <summary>Finds the columns of a sheet that hold its times.</summary>
internal sealed class SheetTimes(SeriesSheet sheet)
{
    /// <param name="chosen">The column that the user named, if any.</param>
    /// <param name="marks">What the user says that the times mark.</param>
    public TimeLayout Find(SheetColumn? chosen = null, TimeMarks? marks = null)
    {
        if (sheet.RowCount == 0)
        {
            throw new InputException(sheet.Path, "", "has a header but no rows");
        }

        var own = sheet.Columns.Where(column => column.Key == Timeline.Column).ToList();
        if (chosen is null && own.Count > 1)
        {
            throw Refusal($"'{Timeline.Column}' is named twice, in cells {own[0].Position + 1} and {own[1].Position + 1}");
        }

        var column = chosen ?? own.Find(IsDated) ?? BestDated();
        var layout = column is null
            ? FromDateParts(marks)
            : WithTimeOfDay(new TimeLayout(column.Label), isDateOnly: sheet.KindOf(column) == CellKind.Date, marks);

        // A column named `time` that holds none gets its faults cell by cell.
        layout ??= own is [var unreadable] ? new TimeLayout(unreadable.Label) : throw Refusal(
            $"no column holds dates and times, such as 2024-03-07T14:00Z; the columns are {SeriesSheet.List(sheet.Columns)}");
        var used = ColumnsOf(layout);
        var stated = used.Select(ZoneOf).FirstOrDefault(zone => zone is not null)
            ?? (sheet.TitleOffsetHours is { } hours ? TimeNames.AtOffset(hours) : null);

        // "CET" can mean a clock with no summer time, which the user's own zone of that offset can say.
        var users = sheet.Conventions.TimeZone;
        var isRefined = stated is { SupportsDaylightSavingTime: true } && stated.BaseUtcOffset == users.BaseUtcOffset
            && !users.Equals(TimeZoneInfo.Utc);
        return layout with
        {
            Zone = isRefined ? users : stated,
            Marks = marks ?? (used.Exists(one => TimeNames.SaysEnd(one.Name)) ? TimeMarks.End : null),
        };
    }

    public List<SheetColumn> ColumnsOf(TimeLayout layout) =>
        [.. layout.Columns.Select(label => sheet.Columns.First(column => column.Label == label))];

    /// <summary>The columns of numbers that are neither a part of the time nor a spreadsheet's row numbers.</summary>
    public List<SheetColumn> ValueColumns(TimeLayout layout)
    {
        var numbers = sheet.Columns.Except(ColumnsOf(layout))
            .Where(column => sheet.KindOf(column) == CellKind.Number && TimeNames.PartOf(column.Name) == DatePart.None).ToList();
        return numbers is [{ Position: 0, Key: "" or "index" or "unnamed:_0" }, _, ..] ? numbers[1..] : numbers;
    }

    private bool IsDated(SheetColumn column) => sheet.KindOf(column) switch
    {
        CellKind.Time or CellKind.Date => true,
        CellKind.Number => TimeNames.SaysTime(column.Name)
            && Figure.TryParse(sheet.CellsOf(column).First().Replace(',', '.'), out var days) && WrittenTime.FromDayCount(days) is not null,
        _ => false,
    };

    /// <summary>Where a file gives each time in several ways, the one that leaves the least doubt.</summary>
    private SheetColumn? BestDated()
    {
        var best = sheet.Columns.Where(IsDated)
            .GroupBy(column => (
                IsAboutRows: !TimeNames.SaysIssue(column.Name),
                HasClock: sheet.KindOf(column) != CellKind.Date,
                IsAbsolute: ZoneOf(column)?.SupportsDaylightSavingTime == false || FirstTime(column)?.Offset is not null,
                IsStart: !TimeNames.SaysEnd(column.Name)))
            .MaxBy(columns => columns.Key)?.ToList() ?? [];
        return best.DistinctBy(FirstInstant).Count() <= 1 ? best.FirstOrDefault() : throw Refusal(
            $"several columns hold times: {SeriesSheet.List(best)}; choose one with `tdrc import series` and --time-column NAME");
    }

    private TimeLayout? FromDateParts(TimeMarks? marks) =>
        (Part(DatePart.Year), Part(DatePart.Month), Part(DatePart.Day)) is ({ } year, { } month, { } day)
            ? WithTimeOfDay(new TimeLayout(year.Label) { Month = month.Label, Day = day.Label }, isDateOnly: true, marks)
            : null;

    private TimeLayout WithTimeOfDay(TimeLayout date, bool isDateOnly, TimeMarks? marks)
    {
        if (!isDateOnly && !IsWholeDays(date))
        {
            return date;
        }

        var clocks = sheet.Columns.Where(column => sheet.KindOf(column) == CellKind.Clock);
        if (clocks.OrderBy(column => TimeNames.SaysEnd(column.Name)).FirstOrDefault() is { } clock)
        {
            return date with { Clock = clock.Label };
        }

        var hour = Part(DatePart.Hour)
            ?? sheet.Columns.FirstOrDefault(column => column.Key == Timeline.Column && column.Label != date.Column);
        var (minute, period) = (Part(DatePart.Minute), Part(DatePart.Period));
        if (hour is null || (period is not null && minute is null))
        {
            return date with { Period = period?.Label };
        }

        // Hours from 1 to 24 are numbered, as periods are.
        var hours = Numbers(hour);
        var saysEnd = marks == TimeMarks.End || TimeNames.SaysEnd(hour.Name) || hour.Key == "hour_number";
        var isNumbered = minute is null && marks != TimeMarks.Start && !hours.Contains(0) && (saysEnd || hours.Exists(one => one >= 24));
        return isNumbered ? date with { Period = hour.Label } : date with { Hour = hour.Label, Minute = minute?.Label };
    }

    /// <summary>A spreadsheet's day numbers with no fraction are dates.</summary>
    private bool IsWholeDays(TimeLayout date) => ColumnsOf(date) is [var column] && sheet.KindOf(column) == CellKind.Number
        && sheet.CellsOf(column).All(cell => cell.All(char.IsAsciiDigit));

    private List<double> Numbers(SheetColumn column) =>
        [.. sheet.CellsOf(column).Select(cell => Figure.TryParse(cell, out var number) ? number : double.NaN).Distinct()];

    private SheetColumn? Part(DatePart part) => sheet.Columns.FirstOrDefault(column => TimeNames.PartOf(column.Name) == part);

    private TimeZoneInfo? ZoneOf(SheetColumn column) => TimeNames.ZoneOf(column.Name)
        ?? (sheet.TitleSays(column) is { } id && TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null);

    private WrittenTime? FirstTime(SheetColumn column) => TimeCell.Parse(sheet.CellsOf(column).First())?.Start;

    private DateTimeOffset? FirstInstant(SheetColumn column) =>
        FirstTime(column) is { } time && time.Resolve(time.ProvenOrder, ZoneOf(column) ?? TimeZoneInfo.Utc, out var instant, out _) is null
            ? instant
            : null;

    private InputException Refusal(string cause) => new(sheet.Path, sheet.HeaderPlace, cause);
}
