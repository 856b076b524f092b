using System.Collections.Concurrent;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>What operators have asked for. SCADA repeats a request until it has the receipt, and each is taken once.</summary>
internal sealed class RunRequests
{
    /// <summary>Far more than can be waiting at once.</summary>
    private const int RememberedIds = 16;

    private readonly ConcurrentQueue<RunRequest> _waiting = [];
    private readonly Queue<string> _ids = [];
    private readonly Lock _gate = new();

    public RequestReceipt Receipt
    {
        get
        {
            lock (_gate)
            {
                return new RequestReceipt { RequestIds = { _ids } };
            }
        }
    }

    /// <summary>The settings that the operator gave, as overrides of <c>study.json</c>.</summary>
    public static IReadOnlyList<string> Overrides(RunRequest request)
    {
        (bool IsGiven, string Key, double Value)[] settings =
        [
            (request.HasGammaLsl, "gamma_lsl", request.GammaLsl),
            (request.HasGammaWpcl, "gamma_wpcl", request.GammaWpcl),
            (request.HasBeta, "beta", request.Beta),
            (request.HasAlpha, "alpha", request.Alpha),
        ];
        return [.. settings.Where(setting => setting.IsGiven)
            .Select(setting => FormattableString.Invariant($"{setting.Key}={setting.Value}"))];
    }

    public void Add(IEnumerable<RunRequest> requests)
    {
        lock (_gate)
        {
            foreach (var request in requests.Where(request => request.Id.Length == 0 || !_ids.Contains(request.Id)))
            {
                _waiting.Enqueue(request);
                _ids.Enqueue(request.Id);
                if (_ids.Count > RememberedIds)
                {
                    _ids.Dequeue();
                }
            }
        }
    }

    public RunRequest? Take() => _waiting.TryDequeue(out var request) ? request : null;
}
