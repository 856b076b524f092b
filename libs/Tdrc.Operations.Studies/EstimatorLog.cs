using Tdrc.Cases;

namespace Tdrc.Operations.Studies;

/// <param name="First">The first scan that rejected it.</param>
/// <param name="Named">When it first got its alarm; null if it never did.</param>
/// <param name="LongestScans">The most scans in a row that rejected it.</param>
internal sealed record RejectedMeter(string Tag, DateTimeOffset First, DateTimeOffset? Named, int Scans, int LongestScans);

/// <summary>How the estimator fared over a run.</summary>
internal sealed class EstimatorLog
{
    private readonly Dictionary<MeterId, RejectedMeter> _meters = [];
    private Dictionary<MeterId, int> _scansInARow = [];

    public int FailedScans { get; private set; }

    public IReadOnlyList<RejectedMeter> RejectedMeters(GridCase grid) =>
        [.. _meters.Select(meter => meter.Value with { Tag = meter.Key.TagIn(grid) })];

    public void Note(Estimation estimation)
    {
        var time = estimation.Telemetry.Time;
        FailedScans += estimation.Status == EstimatorStatus.Failed ? 1 : 0;
        _scansInARow = estimation.Rejected.ToDictionary(meter => meter, meter => _scansInARow.GetValueOrDefault(meter) + 1);
        foreach (var (meter, scans) in _scansInARow)
        {
            var known = _meters.GetValueOrDefault(meter) ?? new RejectedMeter("", time, null, 0, 0);
            _meters[meter] = known with
            {
                Named = known.Named ?? (estimation.Faulty.Contains(meter) ? time : null),
                Scans = known.Scans + 1,
                LongestScans = Math.Max(known.LongestScans, scans),
            };
        }
    }
}
