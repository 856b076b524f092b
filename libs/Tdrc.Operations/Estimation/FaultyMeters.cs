using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <summary>The meters that have an alarm. One gets it by being rejected for a while, and loses it by being sound for longer.</summary>
internal sealed class FaultyMeters(GridCase grid)
{
    /// <summary>The RTUs do not all report at once, so that for a few scans sound meters may disagree.</summary>
    public static readonly TimeSpan RaiseDelay = TimeSpan.FromSeconds(20);

    /// <summary>A meter that is scaled or has its sign swapped agrees with the others for a moment now and then.</summary>
    private static readonly TimeSpan ClearDelay = TimeSpan.FromMinutes(10);

    private readonly Dictionary<MeterId, Fault> _faults = [];
    private Dictionary<MeterId, DateTimeOffset> _rejectedSince = [];

    public IReadOnlyList<MeterId> All => [.. _faults.Keys];

    public IEnumerable<Condition> Conditions => _faults.Values.Select(fault => fault.Condition);

    public bool Has(MeterId meter) => _faults.ContainsKey(meter);

    /// <param name="rejected">In this snapshot, each with its estimate.</param>
    public void Note(Telemetry telemetry, IReadOnlyDictionary<MeterId, double> rejected)
    {
        var now = telemetry.Time;
        _rejectedSince = rejected.Keys.ToDictionary(meter => meter, meter => _rejectedSince.GetValueOrDefault(meter, now));
        foreach (var (meter, estimate) in rejected.Where(each => Has(each.Key) || now >= _rejectedSince[each.Key] + RaiseDelay))
        {
            var tag = meter.TagIn(grid);
            var reading = telemetry.Of(meter).Last.GetValueOrDefault();
            _faults[meter] = new Fault(now, reading, Condition.Warning($"meter.{tag}", Describe(meter.Kind, tag, reading, estimate)));
        }

        foreach (var meter in All)
        {
            // A meter that is out of reach has not shown that it has mended, nor has one that still reads the same.
            var fault = _faults[meter];
            if (telemetry.Of(meter).Good is not { } reading || reading == fault.Reading)
            {
                _faults[meter] = fault = fault with { LastInDoubt = now };
            }

            // An operator who has excluded a meter has dealt with it.
            if (now >= fault.LastInDoubt + ClearDelay || telemetry.Of(meter).IsExcluded)
            {
                _faults.Remove(meter);
            }
        }
    }

    private static string Describe(MeterKind kind, string tag, double reading, double estimate) => kind switch
    {
        MeterKind.BranchBreaker when estimate == 1 => $"{tag} shows open, but power flows through it. The EMS takes it to be closed.",
        MeterKind.BranchBreaker => $"{tag} shows closed, but the flows around it say otherwise. The EMS takes it to be open.",
        MeterKind.BusVoltagePu => Invariant($"{tag} reads {reading:F3} and is rejected. The EMS uses its estimate, {estimate:F3}."),
        _ => Invariant($"{tag} reads {reading:F1} and is rejected. The EMS uses its estimate, {estimate:F1}."),
    };

    /// <param name="Reading">When it was last rejected.</param>
    private sealed record Fault(DateTimeOffset LastInDoubt, double Reading, Condition Condition);
}
