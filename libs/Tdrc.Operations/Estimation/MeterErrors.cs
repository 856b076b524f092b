using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>The standard deviations of sound readings. Dead bands make up more of them than noise does.</summary>
/// <param name="Share">Of a MW reading. All else grows in step with it.</param>
internal readonly record struct MeterErrors(double Share)
{
    private const double LeastMwPerShare = 50;
    private const double ReactiveFactor = 2.2;
    private const double VoltagePuPerShare = 0.3;

    /// <summary>A value that was entered by hand is a rough one, and ages.</summary>
    private const double SubstitutedFactor = 10;

    public double SigmaOf(MeterKind kind, Meter meter)
    {
        var ofPower = Share * double.Hypot(LeastMwPerShare, meter.Last ?? 0);
        var sigma = kind switch
        {
            MeterKind.BusVoltagePu => Share * VoltagePuPerShare,
            MeterKind.BusLoadMvar or MeterKind.BranchMvar or MeterKind.UnitMvar or MeterKind.FarmMvar or MeterKind.StoreMvar =>
                ReactiveFactor * ofPower,
            _ => ofPower,
        };
        return meter.IsSubstituted ? SubstitutedFactor * sigma : sigma;
    }
}
