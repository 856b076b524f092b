using CsCheck;

namespace Tdrc.Cases.Tests;

public sealed class CaseFolderTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public void What_is_left_out_takes_its_default()
    {
        var grid = _case.Load();

        Assert.Equal(new Unit { Id = "Coal", Bus = 1, MinMw = 20, MaxMw = 200, EnergyCostPerMwh = 18.5 }, grid.Units[0]);
        Assert.Equal([new Farm("North", 2, 40)], grid.Farms);
        Assert.Equal([0, 30, 90], grid.BusLoadMw(grid.Load.TimeOf(1), grid.Load.Step));
        Assert.Equal(new StudySettings(), grid.Settings);
        Assert.Empty(grid.Notes);
    }

    [Fact]
    public void Every_problem_is_listed_at_once()
    {
        _case.With("study.json", "{\n  \"gama_lsl\": 0.1,\n  \"beta\": 2\n}")
            .With("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nCoal,3,20,200,x\ncoal,1,60,50,70\na/b,1.5,0,1,1\n")
            .With("wind.csv", "time,Nort,South\n2024-03-07T00:00Z,10,5\n")
            .With("outages.csv", "id,start,end\nCola,2024-03-07,2024-03-08\n");
        File.Move(_case.PathOf("load.csv"), _case.PathOf("load.xlsx"));

        string[] expected =
        [
            "study.json, line 2, column 3: unknown key 'gama_lsl'; did you mean 'gamma_lsl'?",
            "study.json, line 3, column 3: beta: must be from 0 to 1, not 2",
            "units.csv, line 2, column bus: bus 3 is not in the network",
            "units.csv, line 2, column energy_cost: 'x' is not a number",
            "units.csv, line 3, column id: 'coal' is already the id on line 2",
            "units.csv, line 3, column p_min_mw: 60 is above p_max_mw, 50",
            "units.csv, line 4, column id: 'a/b' holds a slash or a control character, which an id cannot",
            "units.csv, line 4, column bus: '1.5' is not a whole number",
            "outages.csv, line 2, column id: 'Cola' is not in units.csv; did you mean 'Coal'?",
            "load.csv: file not found; the folder holds 'load.xlsx'",
            "wind.csv, line 1: the header has no column 'North'; its columns are 'time', 'Nort', 'South'. "
                + "Choose with `tdrc import series wind.csv --column Nort --as North --out wind.csv`",
        ];
        Assert.Equal(expected, _case.Problems());
        Assert.EndsWith(
            "(and 10 more; for a case, `tdrc check` lists them)", Assert.Throws<InputException>(() => _case.Load()).Message);
    }

    [Fact]
    public void Wind_may_be_unsorted_have_gaps_and_pass_its_limits_by_a_hair()
    {
        var wind = _case.With("wind.csv", """
            time,North
            2024-03-07 00:25,40.4
            2024-03-07 00:00,-0.2
            2024-03-07 00:05,
            2024-03-07 00:10,#N/A
            2024-03-07 00:20,7
            """).Load().Wind;

        Assert.Equal(TimeSpan.FromMinutes(5), wind.Step);
        Assert.Equal([0, double.NaN, double.NaN, double.NaN, 7, 40], wind.Column(0).ToArray());
        Assert.Collection(
            _case.Notes(),
            note => Assert.Contains("3 value(s) are missing, the first at 2024-03-07T00:05Z", note),
            note => Assert.Contains("2 value(s) just below 0 or above capacity", note));
    }

    [Theory]
    [InlineData("wind.csv", "time,North\n2024-03-07,40000", "line 2, column North: 40000 MW is above the farm's capacity of 40 MW")]
    [InlineData("wind.csv", "time,North\n2024-03-07,-999", "line 2, column North: -999 MW is negative")]
    [InlineData("wind.csv", "time,North\n2024-03-07,", "column North: holds no value")]
    [InlineData("load.csv", "time,load_mw\n", "has a header but no rows")]
    [InlineData("farms.csv", "id,bus,capacity_mw\nNorth,2,40\nTotal,2,40", "looks like a row of totals")]
    [InlineData("farms.csv", "id,bus,capacity_mw\nTime,2,40", "cannot be a farm's id")]
    [InlineData("farms.csv", "id,bus,capacity_mw,kind\nNorth,2,40,soler", "did you mean 'solar'?")]
    [InlineData("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost,initial_h,initial_mw\nA,1,0,500,1,-2,5", "the unit is off")]
    [InlineData("bus-load.csv", "time,2,8\n2024-03-07T00:00Z,1,1\n2024-03-07T01:00Z,1,1", "column '8': is not the number of a bus")]
    [InlineData("bus-load.csv", "time,2\n2024-03-07T00:00Z,1\n2024-03-07T01:00Z,130", "add up to 130 MW, but load.csv has 120 MW")]
    [InlineData(
        "cost-curves.csv", "id,p_mw,cost_per_h\nCoal,20,0\nCoal,100,3000\nCoal,200,4000", "line 3, column p_mw: the curve is not convex")]
    [InlineData("cost-curves.csv", "id,p_mw,cost_per_h\nCoal,20,0\nCoal,100,3000", "must cover the unit's range, 20 to 200 MW")]
    [InlineData("startup-costs.csv", "id,off_h,cost\nCoal,8,100\nCoal,2,300", "line 2, column off_h: a start after a longer time off")]
    [InlineData("outages.csv", "id,start,end\nCoal,2024-03-08,2024-03-07", "line 2, column end: must be after the start")]
    public void A_fault_gives_one_problem(string file, string text, string cause)
    {
        var problem = Assert.Single(_case.With(file, text).Problems());

        Assert.StartsWith(file, problem);
        Assert.Contains(cause, problem);
    }

    [Theory]
    [InlineData("farms.csv", "id,bus,capacity_mw", "wind.csv: is not read")]
    [InlineData("wind_forecast.csv", "time,North", "did you mean 'wind-forecast.csv'?")]
    [InlineData("load.csv", "time,load_mw\n2024-03-07,100000", "above the 290 MW of all units and farms")]
    [InlineData("wind.csv", "time,North\n2023-03-07,9", "but the load covers 2024-03-07T00:00Z")]
    [InlineData("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost,fuel\nA,1,0,500,1,gas", "columns not used: 'fuel'")]
    public void What_is_legal_but_unlikely_is_noted(string file, string text, string note) =>
        Assert.Contains(note, Assert.Single(_case.With(file, text).Notes()));

    [Fact]
    public void An_island_without_a_unit_is_noted() => Assert.Contains(
        "the island of bus 7 has load but no unit",
        Assert.Single(_case.With("network.m", TinyCase.Network.Replace("0.98 0 1", "0.98 0 0"))
            .With("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nA,1,0,500,1").Notes()));

    [Fact]
    public void A_case_needs_no_farms()
    {
        File.Delete(_case.With("farms.csv", "id,bus,capacity_mw\n").PathOf("wind.csv"));

        Assert.Empty(_case.Load().Wind.Names);
    }

    [Fact]
    public void Buses_with_their_own_load_leave_the_rest_to_the_others()
    {
        var grid = _case.With("bus-load.csv", "time,1,7\n2024-03-07T00:00Z,1,2\n2024-03-07T01:00Z,-6,66\n").Load();
        Assert.Equal([-6, 60, 66], grid.BusLoadMw(grid.Load.TimeOf(1), grid.Load.Step));
        Assert.Equal([-0.05, 0.5, 0.55], grid.LoadSharesAt(grid.Load.End), (a, b) => Math.Abs(a - b) < 1e-12);

        File.Delete(_case.PathOf("load.csv"));
        grid = _case.Load();
        Assert.Equal([3, 60], grid.Load.Column(0).ToArray());
        Assert.Equal([-6, 0, 66], grid.BusLoadMw(grid.Load.TimeOf(1), grid.Load.Step));
    }

    [Fact]
    public void A_real_fleet_is_read_and_written_back()
    {
        var grid = RealFleet().Load();
        var coal = grid.Units[0];
        Assert.Equal([new(20, 400), new(100, 2000), new(200, 5000)], coal.CostCurve);
        Assert.Equal(3550, coal.RunningCostPerHour(150));
        Assert.Equal([new(4, 300), new(12, 900)], coal.StartupSteps);
        Assert.Equal("2024-03-06T23:00Z", TimeText.Format(Assert.Single(coal.Outages).From));
        Assert.Equal((true, 60.0, double.PositiveInfinity), (coal.MustRun, coal.StartupMw!.Value, coal.RampMwPerHour));
        Assert.Equal(FarmKind.Solar, grid.Farms[0].Kind);

        CaseFolder.Write(grid, _case.PathOf("copy"));
        var copy = CaseFolder.Load(_case.PathOf("copy"));
        Assert.Equivalent(grid.Units, copy.Units, strict: true);
        Assert.Equal(grid.Farms, copy.Farms);
        Assert.Equal(StudyKeys.Values(grid.Settings), StudyKeys.Values(copy.Settings));
        Assert.Equal(grid.Wind.Column(0).ToArray(), copy.Wind.Column(0).ToArray());
        Assert.Equal(grid.BusLoad!.Column(0).ToArray(), copy.BusLoad!.Column(0).ToArray());
        Assert.True(copy.IsSynthetic);
    }

    [Fact]
    public void A_case_is_never_written_over() =>
        Assert.Contains("already holds network.m", Assert.Throws<InputException>(() => CaseFolder.Write(_case.Load(), _case.Path)).Message);

    [Fact]
    public void No_damage_to_a_file_gives_anything_but_a_list_of_problems()
    {
        var files = Directory.GetFiles(RealFleet().Path);
        var junk = Gen.String[Gen.Char["019-.,;\"'\n eT:[]{}%=/\\\0é"], 0, 3];
        Gen.Select(Gen.Int[0, files.Length - 1].Select(at => files[at]), Gen.Int[0, 999], Gen.Int[0, 12], junk).Sample(
            (file, position, cut, added) =>
            {
                var sound = File.ReadAllText(file);
                var at = position * sound.Length / 1000;
                File.WriteAllText(file, sound[..at] + added + sound[Math.Min(sound.Length, at + cut)..]);
                try
                {
                    var check = CaseCheck.Run(_case.Path, [], []);
                    Assert.Equal(check.Grid is null, check.Problems.Count > 0);
                }
                finally
                {
                    File.WriteAllText(file, sound);
                }
            },
            iter: 600,
            threads: 1);
    }

    [Theory]
    [InlineData("sg126", 36, 18, 60)]
    [InlineData("ieee118", 54, 5, 60)]
    [InlineData("rts24", 10, 4, 5)]
    public void The_reference_cases_and_their_outlooks_are_sound(string name, int units, int farms, int windMinutes)
    {
        var check = CaseCheck.Run(ReferenceData.PathOf($"cases/{name}"), [], []);

        Assert.Empty(check.Problems.Concat(check.Notes));
        Assert.Equal((units, farms, windMinutes, 3),
            (check.Grid!.Units.Count, check.Grid.Farms.Count, (int)check.Grid.Wind.Step.TotalMinutes, check.Outlooks.Count));
    }

    private TinyCase RealFleet() => _case
        .With("study.json", """{ "time_zone": "Europe/Berlin", "synthetic": true, "security": "n-1", "theta_1": 0.3 }""")
        .With("units.csv", """
            id,bus,p_min_mw,p_max_mw,energy_cost,no_load_cost,startup_cost,startup_max_mw,must_run,ramp_mw_per_h
            "=Coal, #1",1,20,200,,50,100,60,yes,Inf
            """)
        .With("farms.csv", "id,bus,capacity_mw,kind\n-Süd,2,40,Solar\n")
        .With("wind.csv", "time,-SÜD\n2024-03-07T00:00Z,\n2024-03-07T01:00Z,12.5\n")
        .With("bus-load.csv", "time,7\n2024-03-07T00:00Z,50\n2024-03-07T01:00Z,66\n")
        .With("cost-curves.csv", "id;p_mw;cost_per_h\n=Coal, #1;300;8000\n=Coal, #1;0;0\n=Coal, #1;100;2000\n")
        .With("startup-costs.csv", "id;off_h;cost\n=Coal, #1;12;900\n=Coal, #1;4;300\n")
        .With("outages.csv", "id;start;end\n=Coal, #1;2024-03-07;2024-03-08 06:00\n");
}
