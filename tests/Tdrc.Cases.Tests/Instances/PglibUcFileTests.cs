namespace Tdrc.Cases.Tests;

public sealed class PglibUcFileTests : IDisposable
{
    private const string Instance = """
        { "time_periods": 2, "demand": [50, 60], "reserves": [1, 2],
          "thermal_generators": { "A": {
            "must_run": 1, "power_output_minimum": 10, "power_output_maximum": 70, "ramp_up_limit": 21, "ramp_down_limit": 22,
            "ramp_startup_limit": 23, "ramp_shutdown_limit": 24, "time_up_minimum": 3, "time_down_minimum": 2,
            "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 9,
            "startup": [{ "lag": 2, "cost": 100 }, { "lag": 6, "cost": 250 }],
            "piecewise_production": [{ "mw": 10, "cost": 300 }, { "mw": 40, "cost": 600 }, { "mw": 70, "cost": 1500 }] } },
          "renewable_generators": { "R": { "power_output_minimum": [1, 0], "power_output_maximum": [5, 8] } } }
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_field_lands_in_its_place()
    {
        var (grid, outlook, farmMinMw, reserveMw) = PglibUcFile.Read(_folder.Write("uc.json", Instance));

        var expected = new Unit
        {
            Id = "A",
            Bus = 1,
            MinMw = 10,
            MaxMw = 70,
            EnergyCostPerMwh = 20,
            MustRun = true,
            RampMwPerHour = 21,
            RampDownMwPerHour = 22,
            StartupMw = 23,
            ShutdownMw = 24,
            MinUpHours = 3,
            MinDownHours = 2,
            InitialHours = -9,
            InitialMw = 0,
            ReserveDownMaxMw = 0,
            StartupCost = 100,
            StartupSteps = [new(6, 250)],
            CostCurve = [new(10, 300), new(40, 600), new(70, 1500)],
        };
        Assert.Equivalent(expected, Assert.Single(grid.Units), strict: true);
        Assert.Equal([60], grid.BusLoadMw(outlook.TimeOf(1), outlook.Period));
        Assert.Equal([5, 8], Assert.Single(outlook.ForecastMw));
        Assert.Equal([1, 0], Assert.Single(farmMinMw));
        Assert.Equal([1, 2], reserveMw);
    }

    [Theory]
    [InlineData("[50, 60]", "[50]", "at demand: has 1 values, but time_periods is 2")]
    [InlineData("\"ramp_up_limit\"", "\"ramp_up_limt\"", "at thermal_generators.A: has no key 'ramp_up_limit'")]
    [InlineData("\"cost\": 600", "\"cost\": 1400", "at thermal_generators.A.piecewise_production: the curve is not convex")]
    [InlineData("\"lag\": 6", "\"lag\": \"six\"", "at thermal_generators.A.startup[1].lag: must be a number")]
    [InlineData("[1, 0]", "[1, 9]", "at renewable_generators.R.power_output_minimum[1]: is above")]
    [InlineData("[5, 8] } } }", "[5", "not valid JSON")]
    public void A_fault_is_named_with_its_place(string sound, string broken, string message)
    {
        var fault = Assert.Throws<InputException>(() => PglibUcFile.Read(_folder.Write("uc.json", Instance.Replace(sound, broken))));

        Assert.Contains(message, $"{Assert.Single(fault.Problems)}");
    }

    [Theory]
    [InlineData("rts_gmlc_2020-01-27", 73, 81)]
    [InlineData("ca_2014-09-01_reserves_3", 610, 0)]
    public void The_published_instances_load(string name, int units, int renewables)
    {
        var instance = PglibUcFile.Read(ReferenceData.PathOf($"pglib-uc/{name}.json"));

        Assert.Equal((units, renewables, 48), (instance.Grid.Units.Count, instance.Grid.Farms.Count, instance.Outlook.PeriodCount));
    }
}
