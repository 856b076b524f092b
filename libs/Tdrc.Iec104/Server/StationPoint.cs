namespace Tdrc.Iec104;

/// <summary>Process information that a station holds.</summary>
/// <param name="Type">Either twin: interrogations are answered untimed, and changes are reported with a time tag.</param>
/// <param name="Group">Its interrogation group, 1 to 16 (a counter's, 1 to 4), or 0 for none.</param>
public sealed record StationPoint(int Address, TypeId Type, int Group = 0)
{
    /// <summary>Whether its changes go in the queue of events, which measurands can neither delay nor push out.</summary>
    public bool RaisesEvents { get; init; } =
        Type.Untimed() is TypeId.SinglePoint or TypeId.DoublePoint or TypeId.StepPosition or TypeId.Bitstring or TypeId.Counter;
}

/// <summary>Something that a master may operate, with either twin of <paramref name="Type"/>.</summary>
/// <param name="Operate">Carries out a command; returns null, or why it did not.</param>
public sealed record StationControl(int Address, TypeId Type, Func<InformationObject, string?> Operate)
{
    /// <summary>True refuses an execution that no selection went before. Any control may be selected.</summary>
    public bool NeedsSelection { get; init; }
}
