using System.Text.Json;
using static Tdrc.Cases.Tests.PandapowerSample;

namespace Tdrc.Cases.Tests;

public sealed class PandapowerFileTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly InputReport _report = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("example_2.14.11")]
    [InlineData("example_3.1.2")]
    [InlineData("rts_gmlc")]
    public void A_solved_file_gives_its_stored_voltages(string name)
    {
        static JsonElement Inner(JsonElement wrapped) =>
            wrapped.GetProperty("_object") is { ValueKind: JsonValueKind.String } text ? JsonElement.Parse(text.GetString()!)
                : wrapped.GetProperty("_object");

        var path = ReferenceData.PathOf($"networks/pandapower/{name}.json");
        var results = Inner(Inner(JsonElement.Parse(File.ReadAllText(path))).GetProperty("res_bus"));
        var stored = results.GetProperty("index").EnumerateArray().Zip(results.GetProperty("data").EnumerateArray())
            .ToDictionary(row => row.First.GetInt32(), row => (row.Second[0].GetDouble(), row.Second[1].GetDouble()));

        Flows.AssertVoltages(stored, NetworkFile.Read(path));
    }

    [Fact]
    public void A_converted_case_keeps_its_costs_and_becomes_a_case()
    {
        var path = ReferenceData.PathOf("networks/pandapower/case118.json");

        Assert.Equal(4100, NetworkFile.ReadWithCosts(path).Generators.Single(generator => generator.Bus == 0).Cost!.PerHour(100), 1e-9);
        Assert.Equal(4100, MatpowerImport.Read(path, farmCount: 0).Grid.Units.Single(unit => unit.Bus == 0).RunningCostPerHour(100), 1e-6);
    }

    [Fact]
    public void A_line_comes_to_per_unit_and_buses_keep_their_indices()
    {
        var network = Read(Line);
        var line = Assert.Single(network.Branches);

        Assert.Equal([0, 1, 5], network.Buses.Select(bus => bus.Id));
        Flows.AssertNear([0.005, 0.02, 100 * Math.PI * 2e-6 * 121, Math.Sqrt(3) * 110],
            [line.ResistancePu, line.ReactancePu, line.ChargingPu, line.RatingMw]);
    }

    [Fact]
    public void A_line_that_is_open_at_one_end_still_charges_from_the_other()
    {
        var closed = Flows.Solve(Read(Line));
        var network = Read(Line, "switch: bus element et closed | 1,0,\"l\",false");

        Assert.False(network.Branches[0].InService);
        Assert.Equal(-closed.FromMvar[0], network.Buses[0].ShuntMvar, 1e-6);
    }

    [Theory]
    [InlineData("tap_step_percent", "\"hv\",2,0,2.5", 1.05, 0, 0.25)]
    [InlineData("tap_step_percent", "\"lv\",-1,1,2.5", 1 / 0.95, 0, 0.25 * 0.9025)]
    [InlineData("tap_step_degree tap_phase_shifter", "\"hv\",3,0,2,true", 1, 6, 0.25)]
    [InlineData("tap_step_degree tap_changer_type", "\"lv\",3,0,2,\"Ideal\"", 1, -6, 0.25)]
    [InlineData("tap_step_percent tap_step_degree tap_changer_type", "\"hv\",10,0,7.5,90,\"Ratio\"", 1.25, 36.86989764584402, 0.25)]
    [InlineData("tap_step_percent tap_changer_type", "\"hv\",2,0,2.5,null", 1, 0, 0.25)]
    [InlineData("tap_dependency_table id_characteristic_table", "\"hv\",2,0,true,7", 1.04, 1, 0.3)]
    public void A_tap_changes_ratio_angle_and_impedance(string columns, string cells, double tap, double shiftDeg, double reactancePu)
    {
        var branch = Read(
            $"trafo: {Transformer} tap_side tap_pos tap_neutral {columns} | 1,5,40,110,20,10,0,{cells}",
            "trafo_characteristic_table: id_characteristic step voltage_ratio angle_deg vk_percent vkr_percent | 7,1,1,0,9,0 | "
                + "7,2,1.04,1,12,0").Branches[0];

        Flows.AssertNear([tap, shiftDeg, reactancePu], [branch.Tap, branch.ShiftDeg, branch.ReactancePu]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_three_winding_tap_raises_its_side_wherever_it_sits(bool atStarPoint)
    {
        var network = Read(
            "trafo3w: hv_bus mv_bus lv_bus sn_hv_mva sn_mv_mva sn_lv_mva vn_hv_kv vn_mv_kv vn_lv_kv vk_hv_percent vk_mv_percent "
                + "vk_lv_percent "
            + "vkr_hv_percent vkr_mv_percent vkr_lv_percent shift_lv_degree tap_side tap_pos tap_neutral tap_step_percent "
            + "tap_at_star_point "
            + $"| 0,1,5,100,50,20,110,110,20,10,6,8,0,0,0,150,\"mv\",2,0,2,{(atStarPoint ? "true" : "false")}");
        var flow = Flows.Solve(network);

        Flows.AssertNear([1, 1.04, 1, 1, -150], [.. flow.VoltagePu, double.RadiansToDegrees(flow.AngleRad[2])]);
        Flows.AssertNear([0.15, atStarPoint ? 0.05 : 0.05 * 1.04 * 1.04, 0.25], network.Branches.Select(branch => branch.ReactancePu));
    }

    [Fact]
    public void What_stands_at_a_bus_adds_up_unless_it_is_out_of_service()
    {
        var bus = Read(
            "load: bus p_mw q_mvar scaling const_z_percent in_service | 5,20,4,0.5,25,true | 5,99,9,1,0,false",
            "storage: bus p_mw | 5,-1",
            "motor: bus pn_mech_mw efficiency_percent loading_percent cos_phi | 5,4,50,50,0.8",
            "ward: bus ps_mw qs_mvar pz_mw qz_mvar | 5,1,1,1,1",
            "shunt: bus q_mvar vn_kv step | 5,-1,10,2").Buses[2];

        Flows.AssertNear([7.5 - 1 + 4 + 1, 1.5 + 3 + 1, 2.5 + 1, -0.5 - 1 + 8], [bus.LoadMw, bus.LoadMvar, bus.ShuntMw, bus.ShuntMvar]);
    }

    [Fact]
    public void A_DC_line_becomes_injections_with_a_note()
    {
        var network = Read("dcline: from_bus to_bus p_mw loss_percent loss_mw vm_from_pu vm_to_pu | 0,5,100,2,0.5,1.0,1.02");

        Assert.Equal([100, 0, -97.5], network.Buses.Select(bus => bus.LoadMw));
        Assert.Equal((BusType.Generator, 1.02), (network.Buses[2].Type, network.Generators[^1].VoltageSetPu));
        Assert.Contains("fixed injection", Assert.Single(_report.Notes).Cause);
    }

    [Fact]
    public void Costs_of_both_kinds_are_kept()
    {
        var generators = NetworkFile.ReadWithCosts(_folder.Write("net.json", Full)).Generators;

        Assert.Equal([1500 + 400, 1200, 0, 0], generators.Select(generator => generator.Cost!.PerHour(60)));
        Assert.Equal((2, 2), (generators[2].MinMw, generators[2].MaxMw));
    }

    [Theory]
    [InlineData("tcsc: from_bus to_bus in_service | 0,1,false | 0,1,true", "index 1: the elements of the table 'tcsc' are not modelled")]
    [InlineData("impedance: from_bus to_bus rft_pu xft_pu rtf_pu xtf_pu sn_mva | 0,1,0,0.1,0,0.2,100",
        "impedance 0: an impedance that differs")]
    [InlineData("load: bus p_kw | 5,100", "load 0, column p_mw: is missing; if the file is from pandapower 1")]
    [InlineData("load: bus p_mw | 4,100", "load 0: bus 4 is not among the buses")]
    [InlineData("load: bus p_mw | 5,\"much\"", "load 0, column p_mw: '\"much\"' is not a usable number")]
    public void A_fault_is_named_with_its_place(string table, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(table)).Message);

    private Network Read(params string[] tables) => NetworkFile.Read(_folder.Write("net.json", Text(tables)), _report);
}
