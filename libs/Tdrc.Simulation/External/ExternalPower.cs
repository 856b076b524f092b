namespace Tdrc.Simulation;

/// <summary>An external element's present power. It is not saved: after a restart the equipment is heard anew.</summary>
internal sealed class ExternalPower(ExternalElement element, ExternalReading first)
{
    public ExternalElement Element => element;

    /// <summary>All 0 while it is tripped.</summary>
    public ExternalReading Reading { get; set; } = first;

    /// <summary>The reading for which the last power flow was asked.</summary>
    public ExternalReading InFlow { get; set; } = first;

    public bool IsTripped { get; set; }
}
