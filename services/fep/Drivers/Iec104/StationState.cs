namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>One common address of a link.</summary>
internal sealed class StationState(int commonAddress, StationClock clock)
{
    public int CommonAddress => commonAddress;

    public StationClock Clock => clock;

    /// <summary>Null if the list has nothing there that the request would bring.</summary>
    public Interrogation? Values { get; init; }

    public Interrogation? Counters { get; init; }
}
