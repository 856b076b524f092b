namespace Tdrc.Cases.Tests;

public sealed class TimeTests : IDisposable
{
    private const string Berlin = "time_zone=Europe/Berlin";

    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Theory]
    [InlineData("2024-03-17T14:00Z")]
    [InlineData("2024-03-17 14:00")]
    [InlineData("2024-03-17T14:00:00.000Z")]
    [InlineData("2024-03-17 14:00:00+00:00")]
    [InlineData("2024-03-17T19:30+0530")]
    [InlineData("2024-03-17 09:00:00-05")]
    [InlineData("2024-03-17 15:00 UTC+1")]
    [InlineData("20240317T1400Z")]
    [InlineData("2024/3/17 14:00")]
    [InlineData("17.03.2024 14:00")]
    [InlineData("17/03/2024 14:00:00")]
    [InlineData("3/17/24 2:00 PM")]
    [InlineData("17-Mar-2024 14:00")]
    [InlineData("March 17, 2024 2pm")]
    [InlineData("Sun, 17 Mar 2024 14:00:00 GMT")]
    public void Common_spellings_are_read(string text) =>
        Assert.Equal("2024-03-17T14:00Z", TimeText.Format(TimeText.Parse(text, "--start")));

    [Theory]
    [InlineData("2024-03-17", "2024-03-16T23:00Z")]
    [InlineData("2024-07-01 24:00", "2024-07-01T22:00Z")]
    [InlineData("7/13/2024 12:00 AM", "2024-07-12T22:00Z")]
    [InlineData("2024-07-01T00:00:30Z", "2024-07-01T00:00:30Z")]
    public void A_time_with_no_offset_is_in_the_zone(string text, string expected) =>
        Assert.Equal(expected, TimeText.Format(TimeText.Parse(text, "--day", TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"))));

    [Theory]
    [InlineData("01/02/2024", "day or the month")]
    [InlineData("2023-02-29", "not a date in the calendar")]
    [InlineData("2024-03-17 25:00", "not a date or time")]
    [InlineData("2024-03-17 14:00 EST", "not a date or time")]
    [InlineData("0001-01-01", "years")]
    [InlineData("2024-03-31 02:30", "clocks skip")]
    [InlineData("2024-10-27 02:30", "occurs twice")]
    public void A_doubtful_time_is_refused(string text, string cause)
    {
        var fault =
            Assert.Throws<InputException>(() => TimeText.Parse(text, "--day", TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin")));

        Assert.StartsWith("--day: ", fault.Message);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("2024-03-31", new[] { 0, 1, 3, 4 }, "2024-03-30T23:00Z", new[] { 0.0, 1, 2, 3 })]
    [InlineData("2024-10-27", new[] { 1, 2, 2, 3 }, "2024-10-26T23:00Z", new[] { 0.0, 1, 2, 3 })]
    [InlineData("2024-10-27", new[] { 3, 2, 2, 1 }, "2024-10-26T23:00Z", new[] { 3.0, 2, 1, 0 })]
    public void Days_of_23_and_25_hours_become_regular(string day, int[] hours, string start, double[] expected)
    {
        var load = WithLoad([.. hours.Select(hour => $"{day} {hour}:00")]).Load(Berlin).Load;

        Assert.Equal(start, TimeText.Format(load.Start));
        Assert.Equal(expected, load.Column(0).ToArray());
    }

    [Theory]
    [InlineData("Europe/Berlin", "2024-10-27", 24, "2024-10-26T22:00Z", 25)]
    [InlineData("Europe/Berlin", "2024-03-31", 24, "2024-03-30T23:00Z", 23)]
    [InlineData("Europe/Berlin", "2024-10-26", 48, "2024-10-25T22:00Z", 49)]
    [InlineData("Europe/Berlin", "2024-10-27", 12, "2024-10-26T22:00Z", 12)]
    [InlineData("Europe/Berlin", "2024-10-26 12:00", 24, "2024-10-26T10:00Z", 24)]
    [InlineData("America/Santiago", "2024-09-08", 24, "2024-09-08T04:00Z", 23)]
    [InlineData("America/Havana", "2024-11-03", 24, "2024-11-03T04:00Z", 25)]
    public void Whole_days_follow_the_local_calendar(string zoneId, string day, int hours, string start, double expectedHours)
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById(zoneId);
        var time = TimeText.Parse(day, "--day", zone);

        Assert.Equal((start, expectedHours), (TimeText.Format(time), LocalDay.Horizon(time, hours, zone).TotalHours));
    }

    [Fact]
    public void A_spreadsheets_day_numbers_are_times()
    {
        var load = WithLoad("45358.95833", "45359", "45359.0416666667").Load().Load;

        Assert.Equal(("2024-03-07T23:00Z", TimeSpan.FromHours(1)), (TimeText.Format(load.Start), load.Step));
    }

    [Fact]
    public void The_repeated_hour_is_refused_without_a_zone_or_an_order()
    {
        WithLoad("2024-10-27 02:00", "2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 03:00");

        Assert.Matches("^load.csv, line 4, column time: .* repeated time: line 2 .*time_zone", Assert.Single(_case.Problems()));
        Assert.Contains("not in order", Assert.Single(_case.Problems(Berlin)));
    }

    [Fact]
    public void Day_or_month_first_is_settled_by_another_row_or_by_a_setting()
    {
        Assert.Equal("2024-03-12T23:00Z", TimeText.Format(WithLoad("12/03/2024 23:00", "13/03/2024 00:00").Load().Load.Start));

        WithLoad("12/03/2024 22:00", "12/03/2024 23:00");
        Assert.Contains("date_order", Assert.Single(_case.Problems()));
        Assert.Equal("2024-12-03T22:00Z", TimeText.Format(_case.Load("date_order=month-first").Load.Start));
    }

    [Theory]
    [InlineData("00:00 01:00 02:10 03:00 04:00", "line 4, column time: '2024-03-07 02:10' is off the 60-minute step")]
    [InlineData("00:00 02:00 04:00", "the step must be 1 to 60 minutes")]
    [InlineData("00:00 noon 02:00", "line 3, column time: '2024-03-07 noon' is not a date and time")]
    public void Load_needs_its_rows_on_one_step(string clocks, string problem) =>
        Assert.Contains(problem, Assert.Single(WithLoad([.. clocks.Split(' ').Select(clock => $"2024-03-07 {clock}")]).Problems()));

    private TinyCase WithLoad(params string[] times) =>
        _case.With("load.csv", "time,load_mw\n" + string.Concat(times.Select((time, row) => $"{time},{row}\n")));
}
