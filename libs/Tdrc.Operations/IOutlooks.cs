using Tdrc.Cases;

namespace Tdrc.Operations;

/// <param name="IsFallback">It is persistence, not a model's forecast.</param>
internal sealed record FreshOutlook(Outlook Outlook, bool IsFallback, IReadOnlyList<string> Notes)
{
    /// <summary>Why the source gave no outlook, so that the EMS made this one; null if it gave one.</summary>
    public string? Fault { get; init; }
}

internal interface IOutlooks
{
    /// <exception cref="NoOutlookException">The source does not answer, or its answer is of no use.</exception>
    Task<FreshOutlook> GetAsync(Timeframe horizon, StudySettings study, CancellationToken cancellation);
}

internal sealed class NoOutlookException(string message) : Exception(message);
