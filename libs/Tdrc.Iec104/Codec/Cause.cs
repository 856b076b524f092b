namespace Tdrc.Iec104;

/// <summary>
/// The cause of transmission. Group n answers with <see cref="Interrogated"/> + n or <see cref="CountersRequested"/> + n.
/// </summary>
public enum Cause : byte
{
    Periodic = 1,
    Background = 2,
    Spontaneous = 3,
    Initialised = 4,
    Request = 5,
    Activation = 6,
    ActivationConfirmation = 7,
    Deactivation = 8,
    DeactivationConfirmation = 9,
    ActivationTermination = 10,
    RemoteCommand = 11,
    LocalCommand = 12,
    FileTransfer = 13,
    Interrogated = 20,
    CountersRequested = 37,
    UnknownType = 44,
    UnknownCause = 45,
    UnknownCommonAddress = 46,
    UnknownObjectAddress = 47,
}
