namespace Tdrc.Operations;

/// <summary>
/// Decides each re-dispatch. Its orders pass the same interlocks as any others. If it throws, is late or gives an answer that cannot be
/// carried out, the EMS decides in its place and raises an alarm.
/// </summary>
public interface IPolicy
{
    /// <param name="cancellation">Cancelled when its time is up.</param>
    Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation);
}

/// <summary>A policy cannot be heard, or its answer cannot be carried out. The message says why, for the alarm.</summary>
internal sealed class PolicyException(string message) : Exception(message);
