namespace Tdrc.Iec104;

/// <summary>The peer broke the protocol, or did not answer in time.</summary>
public sealed class ProtocolException(string message) : IOException(message);
