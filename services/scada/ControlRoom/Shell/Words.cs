using System.Globalization;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Shell;

/// <summary>How the pages write numbers, times and states: the same for every operator, whatever the server's culture.</summary>
internal static class Words
{
    public const string None = "–";

    public static string Number(double? value, int decimals = 0) => value is { } known && double.IsFinite(known)
        ? (Math.Round(known, decimals) + 0).ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−')
        : None;

    public static string Percent(double? share, int decimals = 0) =>
        share is null or double.NaN ? None : $"{Number(share * 100, decimals)}%";

    /// <summary>Zero is what the grid clock reads before it is known.</summary>
    public static string Time(long? timeMs, string format = "HH:mm:ss") =>
        timeMs is > 0 and var known ? Times.Utc(known).ToString(format, CultureInfo.InvariantCulture) : None;

    public static string Stamp(long? timeMs) => Time(timeMs, "yyyy-MM-dd HH:mm:ss");

    /// <summary>"In force" for <c>InForce</c>.</summary>
    public static string Of(Enum name) =>
        $"{name.ToString()[0]}{JsonNamingPolicy.SnakeCaseLower.ConvertName(name.ToString())[1..].Replace('_', ' ')}";

    public static int DecimalsOf(string unit) => unit is "Hz" or "pu" ? 3 : 1;

    public static string ValueOf(string tag, double value, string unit = "") => tag.Split('.') switch
    {
        ["branch", _, "breaker"] when value is 0 or 1 => value == 1 ? "Closed" : "Open",
        ["branch", _, "close"] when value is 0 or 1 => value == 1 ? "Close" : "Open",
        ["unit", .., "run"] when value is 0 or 1 => value == 1 ? "Start" : "Stop",
        [var kind, .., "agc" or "agc_state"] when Plant.Kinds.Contains(kind) && value is 0 or 1 => value == 1 ? "On" : "Off",
        [var kind, .., "state"] when Plant.Kinds.Contains(kind) => Of((UnitStateCode)value),
        _ => Number(value, unit.Length == 0 && double.IsInteger(value) ? 0 : DecimalsOf(unit)),
    };

    /// <summary>A plain name for the last part of a tag.</summary>
    public static string QuantityOf(PointState point) => point.Tag[(point.Tag.LastIndexOf('.') + 1)..] switch
    {
        "p_mw" => "Active power",
        "q_mvar" => "Reactive power",
        "v_pu" => "Voltage",
        "breaker" or "close" => "Breaker",
        "state" or "run" => "State",
        "state_h" => "Time in state",
        "target_mw" => "Set point in force",
        "setpoint_mw" => "Set point",
        "v_target_pu" => "Voltage in force",
        "v_setpoint_pu" => "Voltage set point",
        "agc" or "agc_state" => "Secondary control",
        "energy_mwh" => "Stored energy",
        "available_mw" => "Available",
        "limit_mw" => "Cap in force",
        "cap_mw" => "Cap",
        "load_mw" => "Load",
        "load_mvar" => "Reactive load",
        "shed_mw" => "Load shed",
        "shed_setpoint_mw" => "Load to shed",
        var other => other,
    };
}
