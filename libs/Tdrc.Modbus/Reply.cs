namespace Tdrc.Modbus;

/// <summary>Why a device did not do as it was asked. Other numbers pass through.</summary>
internal enum ExceptionCode : byte
{
    IllegalFunction = 1,
    IllegalDataAddress = 2,
    IllegalDataValue = 3,
    DeviceFailure = 4,
    Acknowledge = 5,
    DeviceBusy = 6,
    GatewayPathUnavailable = 10,
    GatewayTargetSilent = 11,
}

/// <param name="Words">What was read: registers, or bits as 0 and 1. Empty for a write and for an exception.</param>
internal sealed record Reply(ushort[] Words, ExceptionCode? Exception = null);
