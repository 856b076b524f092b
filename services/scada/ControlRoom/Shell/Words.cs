using System.Globalization;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Scada.Control;
using Tdrc.Scada.ControlRoom.Grid;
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

    public static string Kv(double kv) => kv.ToString("0.#", CultureInfo.InvariantCulture);

    /// <summary>A risk level in percent, with as many decimals as it has.</summary>
    public static string Level(double share) => share.ToString("0.###%", CultureInfo.InvariantCulture);

    /// <summary>Where there is no room for a word: "≈12" is an estimate, and "12?" is doubtful.</summary>
    public static string Marked(LiveValue value, Func<double, string> write) => value switch
    {
        { Value: { } known, Trust: Trust.Good } => write(known),
        { Value: { } known, Trust: Trust.Estimated } => $"≈{write(known)}",
        { Value: { } known } => $"{write(known)}?",
        _ => None,
    };

    /// <summary>The first few of a list that may be long.</summary>
    public static string Some<T>(IReadOnlyCollection<T> items, int most) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");

    public static string ControlOf(Restriction restriction) =>
        restriction.DoNotOperate is not null ? "Tagged" : restriction.IsManual ? "Manual" : "EMS";

    /// <summary>Zero is what the grid clock reads before it is known.</summary>
    public static string Time(long? timeMs, string format = "HH:mm:ss") =>
        timeMs is > 0 and var known ? Times.Utc(known).ToString(format, CultureInfo.InvariantCulture) : None;

    /// <summary>Of a time that was typed, which is in UTC.</summary>
    public static long MsOf(DateTime? typed) => Math.Max(0, (long)(typed.GetValueOrDefault() - DateTime.UnixEpoch).TotalMilliseconds);

    public static string Stamp(long? timeMs) => Time(timeMs, "yyyy-MM-dd HH:mm:ss");

    /// <summary>"In force" for <c>InForce</c>.</summary>
    public static string Of(Enum name) =>
        $"{name.ToString()[0]}{JsonNamingPolicy.SnakeCaseLower.ConvertName(name.ToString())[1..].Replace('_', ' ')}";

    public static string Of(ActionCause cause, Elements elements)
    {
        var where = Some([.. cause.Elements.Select(elements.TitleOf)], 4);
        var what = cause.Action switch
        {
            CausedAction.Start => $"{where} starts",
            CausedAction.Curtailment => $"{Number(cause.Mw, 1)} MW is curtailed at {where}",
            _ => $"{Number(cause.Mw, 1)} MW of load is shed at {where}",
        };
        return $"{what}: {cause.Because}.";
    }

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

    /// <summary>Null for a point that is not the whole system's.</summary>
    public static string? OfSystem(string tag) => tag switch
    {
        Tags.FrequencyHz => "Frequency",
        Tags.LoadMw => "Load",
        Tags.ShedMw => "Load shed",
        Tags.GenerationMw => "Generation",
        Tags.WindMw => "Wind",
        Tags.WindAvailableMw => "Available wind",
        Tags.StorageMw => "Stores' output",
        _ => null,
    };

    /// <summary>A plain name for the last part of a tag.</summary>
    public static string QuantityOf(string tag) => tag[(tag.LastIndexOf('.') + 1)..] switch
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
