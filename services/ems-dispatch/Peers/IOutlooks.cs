using Tdrc.Cases;

namespace Tdrc.Ems;

/// <param name="IsFallback">It is persistence, not a model's forecast.</param>
internal sealed record FreshOutlook(Outlook Outlook, bool IsFallback, IReadOnlyList<string> Notes);

/// <summary>The source of wind outlooks. A call that fails throws <see cref="Grpc.Core.RpcException"/>.</summary>
internal interface IOutlooks
{
    Task<FreshOutlook> GetAsync(Timeframe horizon, StudySettings study, CancellationToken cancellation);
}
