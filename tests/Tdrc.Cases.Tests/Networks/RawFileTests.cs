using System.Globalization;

namespace Tdrc.Cases.Tests;

public sealed class RawFileTests : IDisposable
{
    private const string NineRatings = ",0,0,0,0,0,0,0,0,0";

    private readonly TempFolder _folder = new();
    private readonly InputReport _report = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("case24")]
    [InlineData("case30")]
    [InlineData("case73")]
    [InlineData("IEEE_14_bus")]
    [InlineData("IEEE_14_bus_rev35")]
    [InlineData("IEEE_57_bus")]
    [InlineData("IEEE_118_bus")]
    public void A_solved_file_gives_its_stored_voltages_from_a_flat_start(string name)
    {
        var path = ReferenceData.PathOf($"networks/psse/{name}.raw");
        var stored = File.ReadLines(path).Skip(3).SkipWhile(line => line.Contains("SYSTEM-WIDE"))
            .TakeWhile(line => !line.Contains("END OF"))
            .Select(line => line.Split(',')).ToDictionary(cells => (int)Parse(cells[0]), cells => (Parse(cells[7]), Parse(cells[8])));
        var network = NetworkFile.Read(path);
        var flatDeg = network.Buses.First(bus => bus.Type == BusType.Reference).AngleDeg;

        Flows.AssertVoltages(
            stored, new Network(network.BaseMva, [.. network.Buses.Select(bus => bus with { VoltagePu = 1, AngleDeg = flatDeg })],
                network.Branches, network.Generators));
    }

    [Fact]
    public void Each_status_of_a_three_winding_transformer_opens_its_own_winding()
    {
        var network = NetworkFile.Read(ReferenceData.PathOf("networks/psse/three_winding_test.raw"));

        Assert.Equal("000 111 101 110 011",
            string.Join(' ', network.Branches.Chunk(3).Select(star => string.Concat(star.Select(leg => leg.InService ? 1 : 0)))));
        Assert.Equal([1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008], network.Buses.Select(bus => bus.Id));
    }

    /// <summary>
    /// One transformer of 50 MVA, 220/110 kV, with 0.3 + j4 % and a no-load admittance of 0.06 − j0.08 %, tapped to 241.5/112.7 kV.
    /// </summary>
    [Theory]
    [InlineData("1,1,1,0.000327892562,-0.000437190083", "0.006,0.08,50", "1.05,220", "0.98,110")]
    [InlineData("2,2,1,0.000327892562,-0.000437190083", "0.003,0.04,50", "241.5,220", "112.7,110")]
    [InlineData("3,3,2,30000,0.001", "150000,0.0401123422,50", "1.0977272727,220", "1.0245454545,110")]
    public void Every_convention_gives_the_same_transformer(string codes, string impedance, string first, string second)
    {
        var network = Read(33, (RawSection.Transformer, $"1,2,0,'1',{codes},2,'',1\n{impedance}\n{first},-30,50,55,60\n{second}"));
        var branch = Assert.Single(network.Branches);

        Flows.AssertNear([0.006 * 0.9604, 0.08 * 0.9604, 1.05 / 0.98, -30, 50, 60],
            [branch.ResistancePu, branch.ReactancePu, branch.Tap, branch.ShiftDeg, branch.RatingMw, branch.EmergencyRatingMw]);
        Flows.AssertNear([0.0327892562, -0.0437190083], [network.Buses[0].ShuntMw, network.Buses[0].ShuntMvar]);
    }

    [Fact]
    public void Three_windings_become_a_star_on_the_system_base()
    {
        var network = Read(33,
            (RawSection.Transformer, "1,2,3,'1',2,2,1,0,0,2,'',3\n0,0.1,50,0,0.06,20,0,0.08,20,1.01,-3\n241.5,0,0\n115,0,0\n13.8,0,30"));

        Flows.AssertNear([0.15, 0.05, 0.25], network.Branches.Select(branch => branch.ReactancePu));
        Assert.Equal([(1, 4, 1.05, 0, true), (2, 4, 1, 0, true), (3, 4, 1, 30, false)],
            network.Branches.Select(one => (one.FromBus, one.ToBus, one.Tap, one.ShiftDeg, one.InService)));
        Assert.Equal((1.01, -3), (network.Buses[3].VoltagePu, network.Buses[3].AngleDeg));
    }

    [Theory]
    [InlineData(33, "1,0.9,1.2,1.1,0.8", "0,0,0,0,0,0,0,0,0,0,1")]
    [InlineData(35, "1,0.5,2,0,0.6,2,0,0.7,2,0,0.8,2,0,0.85,2,0,0.9,1.2,0\n1.1,0.8,0,0,0,0", $"0,0,0{NineRatings},0,0,0,0,0,0,0,0,1")]
    public void An_impedance_follows_its_correction_table(int version, string table, string rest) => Assert.Equal(
        0.09,
        Read(version, (RawSection.Transformer, $"1,2,0,'1'\n0,0.1\n1.05,0,0,{rest}\n1"),
            (RawSection.ImpedanceCorrection, table)).Branches[0].ReactancePu,
        1e-12);

    [Fact]
    public void Versions_33_and_35_give_the_same_network()
    {
        var old = Read(
            33,
            (RawSection.Load, "2,'1',1,1,1,45,8\n2,'2',0,1,1,999,9"),
            (RawSection.Generator, "3,'1',20,0,9,-8,1.01,0,100,0,1,0,0,1,0,100,60,5"),
            (RawSection.Branch, "1,2,'1',0.01,0.1,0.02,100,110,0,0,0.03,0,0,1\n2,3,'1',0,1e-4,0,70,0,0,0,0,0,0,0"),
            (RawSection.SwitchedShunt, "2,1,0,1,1.05,0.95,0,100,'',7,1,7\n3,1,0,0,1.05,0.95,0,100,'',9"));
        var recent = Read(
            35,
            (RawSection.Load, "2,'1',1,1,1,50,10,0,0,0,0,1,1,0,5,2,1,'type'"),
            (RawSection.Generator, "3,'1',20,0,9,-8,1.01,0,0,100,0,1,0,0,1,0,100,60,5,0"),
            (RawSection.Branch, $"1,2,'1',1.0D-2,0.1,0.02,'a name',100,110,0{NineRatings},0,0.03,0,0,1"),
            (RawSection.SwitchingDevice, $"2,3,'1',1e-4,70,0,0{NineRatings},0,1,1,2,'breaker'"),
            (RawSection.SwitchedShunt, "2,'1',1,0,1,1.05,0.95,0,0,100,'',7,1,1,7\n3,'1',1,0,0,1.05,0.95,0,0,100,'',9"));

        Assert.Equal(old.Buses, recent.Buses);
        Assert.Equal(old.Branches, recent.Branches);
        Assert.Equal([new Generator(3, 20, 0, 9, -8, 1.01, InService: false, 60, 5)], old.Generators.Union(recent.Generators));
        Assert.Equal([(100, 110, true), (70, 70, false)],
            old.Branches.Select(branch => (branch.RatingMw, branch.EmergencyRatingMw, branch.InService)));

        // The shunt of 3 Mvar at one end of the line: half of it is in the charging, and the buses make up the rest.
        Flows.AssertNear([45, 8, 1.5, 7 - 1.5, 0, 0.05],
            [old.Buses[1].LoadMw, old.Buses[1].LoadMvar, .. old.Buses.Select(bus => bus.ShuntMvar), old.Branches[0].ChargingPu]);
    }

    [Fact]
    public void A_load_that_follows_the_voltage_draws_the_same_at_the_stored_one()
    {
        var bus = Read(33, (RawSection.Load, "2,'1',1,1,1,50,10,100,50,2,-1")).Buses[1];

        Flows.AssertNear([148, 59, 2, -1], [bus.LoadMw, bus.LoadMvar, bus.ShuntMw, bus.ShuntMvar]);
    }

    [Theory]
    [InlineData("1,10,102.5,200", 102.5, -100)]
    [InlineData("1,10,-100,200", 102.5, -100)]
    [InlineData("2,10,500,200", 102.5, -100)]
    [InlineData("0,10,500,200", 0, 0)]
    public void A_DC_line_becomes_injections_with_its_loss(string line, double drawnMw, double fedMw)
    {
        var buses = Read(33, (RawSection.TwoTerminalDc, $"'Link',{line}\n1,1,20,5,0,1,230,0.7,1\n2,1,20,5,0,1,115,1.4,1")).Buses;

        Flows.AssertNear([drawnMw, fedMw], [buses[0].LoadMw, buses[1].LoadMw]);
        Assert.InRange(buses[1].LoadMvar, -0.3 * fedMw, -0.5 * fedMw);
        Assert.Equal(drawnMw > 0, _report.Notes.Any(note => note.Cause.Contains("'Link' becomes a fixed injection")));
    }

    [Fact]
    public void A_VSC_line_becomes_injections_and_holds_its_voltage()
    {
        var network = Read(33, (RawSection.VscDc, "'V',1,4\n1,1,2,200,1,500\n2,2,1,100,1.03,500,0,0,0,0,1,30,-20"));

        Flows.AssertNear([102, -100], [network.Buses[0].LoadMw, network.Buses[1].LoadMw]);
        Assert.Equal((2, 1.03, 30, -20), network.Generators.Select(one => (one.Bus, one.VoltageSetPu, one.MaxMvar, one.MinMvar)).Single());
    }

    [Theory]
    [InlineData("Facts", "'UPFC 1',1,2,1", "line 22: the series FACTS device 'UPFC 1' is not modelled")]
    [InlineData("MultiTerminalDc", "'Hub',1,1,1,1\n1\n1\n1", "the multi-terminal DC line 'Hub' is not modelled")]
    [InlineData("InductionMachine", "2,'1',1", "the induction machine at bus '2' is not modelled")]
    [InlineData("Load", "9,'1',1,1,1,5,1", "line 8: bus 9 is not among the buses")]
    [InlineData("Load", "2,'1',1,1,1,x,1", "line 8, field PL: 'x' is not a usable number")]
    [InlineData("Bus", "2,'again',115", "line 7: bus 2 is there twice")]
    [InlineData("Transformer", "1,2,0,'1',1,2\n0,0.1,0\n1\n1", "look for a rated power or voltage of 0")]
    public void A_fault_is_named_with_its_place(string section, string records, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(33, (Enum.Parse<RawSection>(section), records))).Message);

    [Theory]
    [InlineData("100.0, 33", "100.0, 30", "has version '30'")]
    [InlineData("0, 100.0", "1, 100.0", "only changes another case")]
    [InlineData("0 / END OF Transformer", "\u0003", "ends within its transformer data")]
    public void A_file_of_another_kind_or_cut_short_is_refused(string sound, string broken, string message)
    {
        var text = RawSample.Full33.Replace(sound, broken).Split('\u0003')[0];

        Assert.Contains(message, Assert.Throws<InputException>(() => NetworkFile.Read(_folder.Write("net.raw", text))).Message);
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Network Read(int version, params (RawSection, string)[] records) =>
        NetworkFile.Read(_folder.Write("net.RAW", RawSample.Text(version, records)), _report);
}
