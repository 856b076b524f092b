namespace Tdrc.Cases.Tests;

/// <summary>A case's series in layouts other than our own.</summary>
public sealed class CaseSeriesTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Theory]
    [InlineData("Datetime,Total Load|2024-01-13 00:00,100|2024-01-13 01:00,101|2024-01-13 02:00,102")]
    [InlineData("2024-01-13 00:00,100|2024-01-13 01:00,101|2024-01-13 02:00,102")]
    [InlineData("My export|2024-01-13 00:00;100,0|2024-01-13 01:00;101,0|2024-01-13 02:00;102,0")]
    [InlineData("Exported,2024-05-01 12:00|,demand|2024-01-13 00:00,100|2024-01-13 01:00,101|2024-01-13 02:00,102")]
    [InlineData(",Stamp,Area,Demand|0,2024-01-13 00:00,N,100|1,2024-01-13 01:00,N,101|2,2024-01-13 02:00,N,102")]
    [InlineData("Year,Month,Day,Period,load_mw|2024,1,13,1,100|2024,1,13,2,101|2024,1,13,3,102")]
    [InlineData("Year,Month,Day,Hour,Minute,MW|2024,1,13,0,0,100|2024,1,13,1,0,101|2024,1,13,2,0,102")]
    [InlineData("Date,Time,load_mw|13.01.2024,00:00,100|13.01.2024,01:00,101|13.01.2024,02:00,102")]
    [InlineData("Date;Start;End;Load|13.01.2024;00:00;01:00;100|13.01.2024;01:00;02:00;101|13.01.2024;02:00;03:00;102")]
    [InlineData("Date,Hour Ending,Load|1/13/2024,1,100|1/13/2024,2,101|1/13/2024,3,102")]
    [InlineData("Date,HourEnding,Load|1/13/2024,01:00,100|1/13/2024,02:00,101|1/13/2024,03:00,102")]
    [InlineData("day,slot,load|20240113,00:00 - 01:00,100|20240113,01:00 - 02:00,101|20240113,02:00 - 03:00,102")]
    [InlineData("time,load_mw|13.01.2024 00:00 - 13.01.2024 01:00,100|13.01.2024 01:00 - 13.01.2024 02:00,101|13.01.2024 02:00 - "
        + "13.01.2024 03:00,102")]
    [InlineData("Time (CET/CEST),Load [MW]|13.01.2024 01:00,100|13.01.2024 02:00,101|13.01.2024 03:00,102")]
    [InlineData("from,to,value|2024-01-13 00:00,2024-01-13 01:00,100|2024-01-13 01:00,2024-01-13 02:00,101|2024-01-13 02:00,2024-01-13 "
        + "03:00,102")]
    [InlineData("time,Load (kW)|2024-01-13 00:00,100000|2024-01-13 01:00,101000|2024-01-13 02:00,102000")]
    [InlineData("time,price,load_gw|2024-01-13 00:00,7,0.1|2024-01-13 01:00,8,0.101|2024-01-13 02:00,9,0.102")]
    [InlineData("Stamp,Load|,kW|2024-01-13 00:00,100000|2024-01-13 01:00,101000|2024-01-13 02:00,102000")]
    [InlineData("Stamp,\"Load|(kW)\"|2024-01-13 00:00,100000|2024-01-13 01:00,101000|2024-01-13 02:00,102000")]
    [InlineData("Stamp;W [W]|2024-01-13 00:00;100 000 000,000|2024-01-13 01:00;101 000 000,000|2024-01-13 02:00;102 000 000,000")]
    [InlineData("Date,Load|45304,100|45304.0416667,101|45304.0833333,102")]
    public void What_has_one_sensible_reading_is_read(string lines)
    {
        var load = WithLoad(lines).Load().Load;

        Assert.Equal(("2024-01-13T00:00Z", TimeSpan.FromHours(1)), (TimeText.Format(load.Start), load.Step));
        Assert.Equal([100, 101, 102], load.Column(0).ToArray());
    }

    [Theory]
    [InlineData("Datetime,Total Load|2024-03-07 00:00,100", "is the only column of values", "times are read from 'Datetime'")]
    [InlineData("time,Load (kW)|2024-03-07 00:00,100000", "is in kW, so it is divided by 1000")]
    [InlineData("time,load_mw|2024-03-07 23:00,100|2024-03-07 24:00,100", "looks like hour-ending")]
    [InlineData("time,load_mw|2024-03-07 00:00,0.6|2024-03-07 01:00,1", "looks per-unit")]
    public void What_was_assumed_or_is_likely_a_mistake_is_noted(string lines, params string[] notes) =>
        Assert.All(notes, note => Assert.Contains(WithLoad(lines).Notes(), found => found.Contains(note)));

    [Theory]
    [InlineData("time,Forecast,Actual|2024-03-07,1,2",
        "its columns are 'time', 'Forecast', 'Actual'. Choose with `tdrc import series load.csv --column NAME")]
    [InlineData("time,Price (EUR/MWh)|2024-03-07,1", "the header has no column 'load_mw'")]
    [InlineData("a,b|1,2", "no column holds dates and times, such as 2024-03-07T14:00Z; the columns are 'a', 'b'")]
    [InlineData("one,two,mw|2024-03-07 01:00,2024-03-08 01:00,5", "several columns hold times: 'one', 'two'")]
    [InlineData("time,zone,mw|2024-03-07,A $(x),5|2024-03-07,B,5", "--where 'zone=A $(x)'")]
    [InlineData("time,load_mw|2024-03-07,\"10,100\"", "set `decimal_mark` in study.json")]
    [InlineData("stamp,mw|2024-03-07 00:00,1|noon,2|2024-03-07 02:00,3", "line 3, column stamp: 'noon' is not a date and time")]
    public void A_refusal_says_what_was_found_and_how_to_go_on(string lines, string problem) =>
        Assert.Contains(problem, Assert.Single(WithLoad(lines).Problems()));

    [Theory]
    [InlineData("p_max_kw,energy_cost", "'p_max_kw' is in kW, and must be divided by 1000 to become 'p_max_mw'")]
    [InlineData("p_max_mw,energy_cost,ramp_kw_per_h", "'ramp_kw_per_h' is in another unit than 'ramp_mw_per_h'")]
    public void No_hint_renames_a_column_into_another_unit(string columns, string hint)
    {
        var problem = Assert.Single(_case.With("units.csv", $"id,bus,p_min_mw,{columns}\nA,1,0,500,1").Problems());

        Assert.Contains(hint, problem);
        Assert.DoesNotContain("did you mean", problem);
    }

    [Theory]
    [InlineData("point", 10_100)]
    [InlineData("comma", 10.1)]
    public void A_setting_settles_the_decimal_mark(string mark, double mw) =>
        Assert.Equal(mw, WithLoad("time,load_mw|2024-03-07,\"10,100\"").Load($"decimal_mark={mark}").Load.Column(0)[0]);

    [Theory]
    [InlineData("00:00 01:00 02:00 02:30 03:00", 30, "0 0 1 1 2 3 4")]
    [InlineData("00:00 00:30 01:00 02:00 03:00", 30, "0 1 2 2 3 3 4 4")]
    [InlineData("00:00 00:20 00:40 01:00 01:30 02:00", 10, "0 0 1 1 2 2 3 3 3 4 4 4 5 5 5")]
    public void A_step_may_change_within_the_file(string clocks, int stepMinutes, string values)
    {
        var grid = WithLoad("time,load_mw|" + string.Join('|', clocks.Split(' ').Select((clock, row) => $"2024-03-07 {clock},{row}")))
            .Load();

        Assert.Equal((stepMinutes, values), ((int)grid.Load.Step.TotalMinutes, string.Join(' ', grid.Load.Column(0).ToArray())));
        Assert.Empty(grid.LoadGaps);
    }

    [Fact]
    public void Energy_is_spread_over_each_rows_own_length()
    {
        var load = WithLoad("t,Energy [MWh]|2024-03-07 00:00 - 01:00,100|2024-03-07 01:00 - 01:30,60").Load().Load;

        Assert.Equal([100, 100, 120], load.Column(0).ToArray());
    }

    [Fact]
    public void A_gap_in_the_load_matters_only_to_a_span_that_touches_it()
    {
        var grid = WithLoad("time,load_mw|2024-03-07 00:00,100|2024-03-07 01:00,101|2024-03-07 02:00,N/A|2024-03-07 04:00,107").Load();

        Assert.Equal("2024-03-07T02:00Z to 2024-03-07T04:00Z", $"{Assert.Single(grid.LoadGaps)}");
        Assert.Equal([100, 101, 103, 105, 107], grid.Load.Column(0).ToArray());
        grid.RefuseLoadGaps(grid.Load.Start, grid.Load.TimeOf(2));
        grid.RefuseLoadGaps(grid.Load.TimeOf(4), grid.Load.End);
        Assert.Contains(
            "--fill-gaps 2", Assert.Throws<InputException>(() => grid.RefuseLoadGaps(grid.Load.Start, grid.Load.TimeOf(3))).Message);

        CaseFolder.Write(grid, _case.PathOf("copy"));
        Assert.Equal(grid.LoadGaps, CaseFolder.Load(_case.PathOf("copy")).LoadGaps);
    }

    [Fact]
    public void A_gap_at_one_bus_is_a_gap_in_the_load() => Assert.Equal(
        "2024-03-07T01:00Z to 2024-03-07T02:00Z",
        $"{Assert.Single(_case.With("bus-load.csv", "Stamp,7 (kW)\n2024-03-07T00:00Z,50000\n2024-03-07T01:00Z,\n").Load().LoadGaps)}");

    [Fact]
    public void A_missing_spring_hour_hints_at_the_zone() => Assert.Contains(
        WithLoad("time,load_mw|2024-03-31 00:00,9|2024-03-31 01:00,9|2024-03-31 03:00,9|2024-03-31 04:00,9").Notes(),
        note => note.Contains("if these are local times, set `time_zone`"));

    [Fact]
    public void Farms_are_found_with_their_units_and_an_id_is_never_a_unit()
    {
        var wind = _case.With("farms.csv", "id,bus,capacity_mw\nNorth,2,40\nGW,2,40\n")
            .With("wind.csv", "Stamp,GW,North [kW]\n2024-03-07T00:00Z,7,12500\n").Load().Wind;

        Assert.Equal((12.5, 7), (wind.Column(0)[0], wind.Column(1)[0]));
    }

    [Fact]
    public void A_farm_that_never_passes_one_is_noted() => Assert.Contains(
        "North peaks at 1 MW of 40 and looks per-unit",
        Assert.Single(_case.With("wind.csv", "time,North\n2024-03-07T00:00Z,0.2\n2024-03-07T01:00Z,1\n").Notes()));

    private TinyCase WithLoad(string lines) => _case.With("load.csv", lines.Replace('|', '\n'));
}
