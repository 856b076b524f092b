namespace Tdrc.Cases;

/// <summary>The last word of a tag, as in <c>unit.G1.p_mw</c>. Whoever makes a tag or takes one apart spells it from here.</summary>
public static class Quantity
{
    public const string Mw = "p_mw";
    public const string Mvar = "q_mvar";
    public const string VoltagePu = "v_pu";
    public const string LoadMw = "load_mw";
    public const string LoadMvar = "load_mvar";
    public const string Breaker = "breaker";
    public const string Close = "close";
    public const string State = "state";
    public const string Run = "run";
    public const string SetPointMw = "setpoint_mw";
    public const string CapMw = "cap_mw";
    public const string ShedSetPointMw = "shed_setpoint_mw";
    public const string VoltageSetPointPu = "v_setpoint_pu";
    public const string VoltageTargetPu = "v_target_pu";
    public const string Agc = "agc";
    public const string AgcState = "agc_state";
}
