using System.IO.Compression;
using System.Text;
using Tdrc.Scuc;
using Tdrc.Solvers;
using static Tdrc.Cases.Tests.ScucSample;

namespace Tdrc.Cases.Tests;

public sealed class ScucTests : IDisposable
{
    private const string ThreeBuses = "'A': {'Load (MW)': 0}, 'B': {'Load (MW)': 0}, 'C': {'Load (MW)': 90}";

    private const string LittleToSpare = "'Last period minimum level (MWh)': 15, 'Minimum discharge rate (MW)': 6";

    private static readonly string Backup = Unit("Backup", "A", 0, 500, 50, On);

    private readonly TempFolder _folder = new();
    private readonly InputReport _report = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, new[] { 50.0, 50 })]
    [InlineData(2, new[] { 50.0, 60 })]
    [InlineData(3, new[] { 50.0, 70, 100 })]
    [InlineData(4, new[] { 50.0, 70, 90 })]
    public void The_packages_price_tests_match(int number, double[] prices) => Assert.All(
        [SolverKind.Highs, SolverKind.Scip],
        solver => Flows.AssertNear(
            prices, Solve(Reference($"lmp_simple_test_{number}"), solver: solver).Schedule!.EnergyPrices.Select(bus => bus[0])));

    [Theory]
    [InlineData("case14-storage", 4, 19)]
    [InlineData("case118-2017-02-01", 36, 177)]
    [InlineData("case300-2017-02-01", 36, 320)]
    public void The_packages_instances_solve_to_a_thousandth(string name, int periods, int contingencies)
    {
        var instance = Reference(name);
        var result = Solve(instance, gap: 1e-3);

        Assert.Equal((periods, contingencies, SolveStatus.Optimal), (instance.PeriodCount, instance.Contingencies.Count, result.Status));
        Assert.InRange(result.Gap, 0, 1e-3);
    }

    /// <summary>
    /// A unit of 20 to 100 MW at 10 a MW beside a backup at 50, for loads of 100, 10, 100 and 100 MW: 3,500 with no more rules.
    /// </summary>
    [Theory]
    [InlineData(On, 3500)]
    [InlineData($"{On}, 'Minimum downtime (h)': 2", 7500)]
    [InlineData($"{On}, 'Startup limit (MW)': 60", 5100)]
    [InlineData($"{On}, 'Shutdown limit (MW)': 70", 4700)]
    [InlineData($"{On}, 'Ramp up limit (MW)': 30", 3500 + (40 * (20 + 50 + 20)))]
    [InlineData($"{On}, 'Ramp down limit (MW)': 40", 3500 + (40 * 40))]
    [InlineData($"{Off}, 'Startup delays (h)': [1, 5, 6], 'Startup costs ($)': [100, 200, 400]", 3800)]
    [InlineData($"{Off}, 'Minimum uptime (h)': 2", 7500)]
    [InlineData($"{Off}, 'Minimum downtime (h)': 8", 11_500)]
    [InlineData($"{On}, 'Commitment status': [null, null, null, false]", 7500)]
    public void Each_rule_of_a_thermal_unit_has_its_cost(string rules, double cost) => AssertCost(
        cost, Text(4, "'A': {'Load (MW)': [100, 10, 100, 100]}", $"{Unit("G", "A", 20, 100, 10, rules)}, {Backup}"));

    [Theory]
    [InlineData("'Normal flow limit (MW)': 40", "", 600 + 900)]
    [InlineData("'Emergency flow limit (MW)': 70", "", 900)]
    [InlineData("'Emergency flow limit (MW)': 70", "'c': {'Affected lines': ['BC']}", 700 + 600)]
    [InlineData("'Emergency flow limit (MW)': 70, 'Flow limit penalty ($/MW)': 5",
        "'c': {'Affected lines': ['BC']}, 'd': {'Affected lines': ['AB']}", 900 + 100)]
    public void Lines_keep_their_limits_or_pay_once_for_the_worst_excess(string limits, string contingencies, double cost) =>
        AssertCost(cost, Text(
        1, ThreeBuses, $"{Unit("G", "A", 0, 100, 10, On)}, {Unit("H", "C", 0, 100, 30, On)}",
        $"{Triangle(limits)}, 'Contingencies': {{{contingencies}}}"));

    /// <summary>The store moves energy from an hour at 10 to an hour at 50, which cost 2,500 without it.</summary>
    [Theory]
    [InlineData("'Initial level (MWh)': 0", 2500 + (20 * 11) - (20 * 48))]
    [InlineData("'Charge efficiency': 0.8, 'Discharge efficiency': 0.5", 2500 + (20 * 11) - (8 * 48))]
    [InlineData("'Loss factor': 0.5", 2500 + (20 * 11) - (10 * 48))]
    [InlineData("'Last period minimum level (MWh)': 15", 2500 + (20 * 11) - (5 * 48))]
    [InlineData(LittleToSpare, 2500 + (20 * 11) - (6 * 48) + 51)]
    [InlineData($"{LittleToSpare}, 'Allow simultaneous charging and discharging': false", 2500 + (15 * 11))]
    public void A_store_keeps_its_rules(string rules, double cost) => AssertCost(
        cost, Text(2, "'A': {'Load (MW)': [50, 120]}", $"{Unit("G", "A", 0, 100, 10, On)}, {Backup}", Store("A", rules)));

    [Theory]
    [InlineData("'Version': '0.2'", "'Reserves': {'Spinning (MW)': 30}", "", 700 + (20 * 1000))]
    [InlineData("'Reserve shortfall penalty ($/MW)': 7", "'Reserves': {'Spinning (MW)': 30}", ", 'Provides spinning reserves?': false",
        900 + 210)]
    [InlineData("'Version': '0.3'", "'Reserves': {'r': {'Type': 'spinning', 'Amount (MW)': 30, 'Shortfall penalty ($/MW)': 7}}",
        ", 'Reserve eligibility': ['r']", 900 + 140)]
    [InlineData("'Time step (min)': 30", "'Price-sensitive loads': {'p': {'Bus': 'A', 'Revenue ($/MW)': [25, 5], 'Demand (MW)': 8}}", "",
        1800 - (8 * 15))]
    public void Reserves_and_loads_are_read_in_each_format(string parameters, string sections, string unit, double cost) =>
        AssertCost(cost, Text(1, "'A': {'Load (MW)': 90}", Unit("G", "A", 0, 100, 10, On + unit), sections, parameters));

    /// <summary>The search must not end above the best of all commitments, each of which is dispatched and audited by itself.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_optimum_is_the_best_of_all_commitments(int seed)
    {
        var random = new Random(seed);
        var sample = Read(Full);
        var dear = sample.ThermalUnits[1] with
        {
            RampUpMw = random.Next(10, 40),
            StartupMw = random.Next(20, 50),
            ShutdownMw = random.Next(15, 50),
            MinUp = random.Next(1, 3),
        };
        var costs = Enumerable.Range(0, 64).Select(bits => Solve(sample with
        {
            ThermalUnits = [.. new[] { sample.ThermalUnits[0], dear }.Select((unit, at) =>
                unit with { FixedOn = [.. Enumerable.Range(3 * at, 3).Select(bit => (bool?)((bits >> bit & 1) == 1))] })],
        }).TotalCost);

        Assert.Equal(costs.Min(), Solve(sample with { ThermalUnits = [sample.ThermalUnits[0], dear] }).TotalCost, 1e-4);
    }

    [Fact]
    public void The_audit_finds_each_kind_of_fault()
    {
        var instance = Read(Full);
        var schedule = Solve(instance).Schedule!;
        void AssertFound(string finding, ScucInstance stricter, ScucSchedule changed) =>
            Assert.Contains(ScucAudit.Check(stricter, changed), found => found.Contains(finding));
        ScucInstance WithUnits(Func<ThermalUnit, ThermalUnit> change) =>
            instance with { ThermalUnits = [.. instance.ThermalUnits.Select(change)] };

        AssertFound("rise", WithUnits(unit => unit with { RampUpMw = 1 }), schedule);
        AssertFound("output at a start", WithUnits(unit => unit with { StartupMw = 1 }), schedule);
        AssertFound("minimum time", WithUnits(unit => unit with { MinDown = 9 }), schedule);
        AssertFound("start-up is stated", WithUnits(unit => unit with { InitialPeriods = 3 * unit.InitialPeriods }), schedule);
        AssertFound("overflow", instance with { Lines = [.. instance.Lines.Select(line => line with { EmergencyLimitMw = [75, 75, 75] })] },
            schedule);
        AssertFound("reserve of", instance with { Reserves = [instance.Reserves[0] with { AmountMw = [90, 90, 90] }] }, schedule);
        AssertFound("energy balance", instance with { Stores = [instance.Stores[0] with { InitialMwh = 1 }] }, schedule);
        AssertFound("imbalance", instance, schedule with { ProfiledMw = [[0, 0, 0]] });
        AssertFound("does not split", instance, schedule with { UnsecuredLines = [0] });
    }

    [Fact]
    public void An_infeasible_instance_says_why()
    {
        var result = Solve(Read(Text(1, "'A': {'Load (MW)': 9}", Unit("G", "A", 0, 100, 10, On), "'Reserves': {'Spinning (MW)': 130}")));

        Assert.Equal((SolveStatus.Infeasible, "the reserve 'r1' is 30 MW short in period 1, and has no shortfall penalty"),
            (result.Status, result.Cause));
    }

    [Fact]
    public void What_is_repaired_or_ignored_is_noted()
    {
        Read(Text(1, "'A': {'Load (MW)': 9}",
            "'G': {'Bus': 'A', 'Production cost curve (MW)': [0, 5, 10], 'Production cost curve ($)': [0, 50, 60], "
            + $"'Ramp up limt (MW)': 1, {On}}}"));

        Assert.Collection(_report.Notes, note => Assert.Contains("not convex", note.Cause), note =>
            Assert.Contains("'Ramp up limt (MW)'", note.Cause));
    }

    [Theory]
    [InlineData("\"0.4\"", "\"0.5\"", "at Parameters.Version: '\"0.5\"' is not one of the formats")]
    [InlineData("[60, 120, 90]", "[60, 120]", "at Buses.C.Load (MW): has 2 values, but the horizon has 3 periods")]
    [InlineData("\"Target bus\": \"B\"", "\"Target bus\": \"X\"", "'X' is not in Buses")]
    [InlineData("\"Spinning\"", "\"flexiramp\"", "reserve of the type 'flexiramp' is not modelled")]
    [InlineData("[\"AB\"]", "[\"AB\", \"BC\"]", "at Contingencies.c: only the loss of one line is modelled")]
    [InlineData("Storage units", "Storage unit", "did you mean 'Storage units'?")]
    [InlineData("(h)\": 3}", "(h)\": 9999}", "the horizon must be 1 to 672 whole steps")]
    public void A_fault_is_named_with_its_place(string sound, string broken, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Full.Replace(sound, broken))).Message);

    [Fact]
    public void A_packed_file_is_read_unless_it_unpacks_too_far()
    {
        string Packed(string text)
        {
            var path = _folder.Combine("day.json.gz");
            using var stream = new GZipStream(File.Create(path), CompressionLevel.Fastest);
            stream.Write(Encoding.UTF8.GetBytes(text));
            return path;
        }

        Assert.Equal(("day", 3), (ScucFile.Read(Packed(Full)).Name, ScucFile.Read(Packed(Full)).PeriodCount));
        Assert.Contains("unpacks to more than the limit of 64 MiB",
            Assert.Throws<InputException>(() => ScucFile.Read(Packed(Full.PadRight(65 << 20)))).Message);
    }

    private static ScucInstance Reference(string name) => ScucFile.Read(ReferenceData.PathOf($"unitcommitment-jl/{name}.json.gz"));

    private static ScucResult Solve(ScucInstance instance, double gap = 1e-9, SolverKind solver = SolverKind.Highs) =>
        ScucSolver.Solve(instance, new ScucOptions { Gap = gap, Solver = solver }, TestContext.Current.CancellationToken);

    private void AssertCost(double cost, string text) =>
        Assert.All([SolverKind.Highs, SolverKind.Scip], solver => Assert.Equal(cost, Solve(Read(text), solver: solver).TotalCost, 1e-5));

    private ScucInstance Read(string text) => ScucFile.Read(_folder.Write("instance.json", text), _report);
}
