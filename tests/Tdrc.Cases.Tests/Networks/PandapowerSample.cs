using System.Text.Json;

namespace Tdrc.Cases.Tests;

/// <summary>
/// pandapower files with buses 0 and 1 at 110 kV and 5 at 20 kV, and an external grid at bus 0, to which tests add tables.
/// </summary>
internal static class PandapowerSample
{
    public const string Line =
        "line: from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km max_i_ka parallel | 0,1,10,0.121,0.484,100,0.5,2";
    public const string Transformer = "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent";

    /// <summary>One of most things that are read.</summary>
    public static string Full => Text(
        Line,
        $"trafo: {Transformer} pfe_kw i0_percent tap_side tap_pos tap_neutral tap_step_percent | "
            + "1,5,40,110,20,10,0.5,20,0.1,\"hv\",2,0,1.5",
        "load: bus p_mw q_mvar const_z_percent | 5,20,4,30",
        "gen: bus p_mw vm_pu max_p_mw | 1,5,1.01,30",
        "sgen: bus p_mw | 5,2",
        "shunt: bus q_mvar vn_kv step | 5,-1,20,2",
        "switch: bus element et closed | 0,1,\"b\",false | 1,0,\"l\",true",
        "xward: bus ps_mw qs_mvar pz_mw qz_mvar r_ohm x_ohm vm_pu | 1,1,1,1,1,0,10,1",
        "poly_cost: element et cp1_eur_per_mw | 0,\"gen\",20",
        "pwl_cost: element et power_type points | 0,\"ext_grid\",\"p\",[[0,50,30],[50,100,40]]");

    /// <param name="tables">Each as "name: column column | cell,cell | cell,cell".</param>
    public static string Text(params string[] tables)
    {
        string[] all = ["bus: vn_kv in_service | 110,true | 110,true | 20,true", "ext_grid: bus vm_pu va_degree | 0,1.0,0", .. tables];
        var members = all.Select(table => table.Split(':', 2))
            .Select(table => $"\"{table[0]}\": {Frame(table[0], table[1].Split('|'))},\n");
        return "{\"_module\": \"pandapower.auxiliary\", \"_class\": \"pandapowerNet\", \"_object\": {\n"
            + string.Concat(members) + "\"f_hz\": 50.0, \"sn_mva\": 1, \"std_types\": {\"NaN\": NaN}}}";
    }

    private static string Frame(string name, string[] parts)
    {
        var columns = JsonSerializer.Serialize(parts[0].Trim().Split(' '));
        var index = name == "bus" ? "0,1,5" : string.Join(',', Enumerable.Range(0, parts.Length - 1));
        var frame = $"{{\"columns\":{columns},\"index\":[{index}],\"data\":[{string.Join(',', parts[1..].Select(row => $"[{row}]"))}]}}";
        return $"{{\"_module\": \"pandas.core.frame\", \"_class\": \"DataFrame\", \"_object\": \"{frame.Replace("\"", "\\\"")}\", "
            + $"\"orient\": \"split\"}}";
    }
}
