namespace Tdrc.Iec104;

/// <summary>
/// Quality bits, at their places on the wire. Single and double points have no overflow; counters only <see cref="Invalid"/>.
/// </summary>
[Flags]
public enum Quality : byte
{
    Good = 0,
    Overflow = 0x01,
    Blocked = 0x10,
    Substituted = 0x20,
    NotTopical = 0x40,
    Invalid = 0x80,
}

[Flags]
public enum TimeQuality : byte
{
    Good = 0,
    Substituted = 0x40,
    Invalid = 0x80,
}

/// <summary>One element of any type; a type ignores the members that it does not carry.</summary>
/// <param name="Address">The information object address (IOA).</param>
/// <param name="Value">
/// As on the wire: a double point is 1 for off and 2 for on, a normalised value lies in [-1, 1), and a system command holds its qualifier.
/// </param>
/// <param name="Time">Null where the type has no time tag, or the tag is no date.</param>
public readonly record struct InformationObject(int Address, double Value = 0, Quality Quality = Quality.Good, DateTimeOffset? Time = null)
{
    public const int MaxAddress = 0xFFFFFF;

    /// <summary>A command's QU or QL; a counter's sequence number with carry (0x20) and adjusted (0x40); 1 for a step in motion.</summary>
    public byte Qualifier { get; init; }

    /// <summary>A command that selects, and does not execute.</summary>
    public bool IsSelect { get; init; }

    public TimeQuality TimeQuality { get; init; }
}
