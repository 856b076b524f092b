namespace Tdrc.Dispatch;

public enum UnitPhase
{
    Off,
    Starting,
    On,
    Stopping,
    Tripped,
}

/// <summary>What a unit is doing when a re-dispatch begins.</summary>
/// <param name="HoursInState">Since the order to start or to stop, or since the trip.</param>
/// <param name="IsHeld">It takes no orders, so the other units are dispatched around it.</param>
public sealed record UnitStatus(UnitPhase Phase, double HoursInState, double OutputMw, bool IsHeld = false)
{
    /// <summary>Running, or on its way there.</summary>
    public bool IsCommitted => Phase is UnitPhase.Starting or UnitPhase.On;

    public bool IsSynchronised => IsCommitted || Phase == UnitPhase.Stopping;
}
