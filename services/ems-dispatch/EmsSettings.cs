using Tdrc.Operations;

namespace Tdrc.Ems;

/// <summary>The <c>Ems</c> section.</summary>
internal sealed record EmsSettings : OperatingSettings
{
    public const string Section = "Ems";

    /// <summary>The EMS acts only when its host calls <see cref="Controller.SettleAsync"/>.</summary>
    public bool Lockstep { get; init; }
}
