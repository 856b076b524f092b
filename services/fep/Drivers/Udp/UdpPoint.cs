using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers.Udp;

/// <param name="Index">Its place, from 0: a measurement's in the peer's frames, any other's in ours.</param>
internal sealed record UdpPoint(PointRole Role, int Index, FrameFormat Format) : ListedPoint(Role)
{
    /// <summary>The place in the peer's frames where it repeats the order that it follows.</summary>
    public int? EchoIndex { get; init; }

    public override PointPlace Place => new("address", Index, 1, "link and direction", 0);

    public override bool CanTake(double value) => Format.CanCarry(ToWire(value));
}
