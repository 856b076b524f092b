using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>The one place that says how much a branch may carry, and for how long.</summary>
internal sealed class Ratings(NetworkAnalysis now, OperatingSettings settings)
{
    /// <summary>The last of the rating is given up only to keep load on.</summary>
    private const double GuardShare = 0.02;

    /// <summary>The emergency rating of a branch for which the case gives none above its normal one.</summary>
    private const double UsualEmergencyFactor = 1.3;

    /// <summary>The time in which a branch must be back within its emergency rating.</summary>
    private static readonly TimeSpan ResponseTime = TimeSpan.FromMinutes(5);

    /// <summary>What schedules keep to.</summary>
    public double ScheduledMva(int branch) => (1 - settings.LineMargin) * NormalMva(branch);

    public double GuardMva(int branch) => (1 - Math.Min(GuardShare, settings.LineMargin)) * NormalMva(branch);

    /// <summary>Less what the model misses of the flow; at least half is left, whatever a meter says.</summary>
    public double NormalMva(int branch) => Math.Max(RatingOf(branch).RatingMw / 2, RatingOf(branch).RatingMw - now.UnmodelledMva(branch));

    /// <summary>What a branch may carry this far ahead, by how long it will then have been above its normal rating.</summary>
    public double AllowedMva(int branch, TimeSpan ahead)
    {
        var data = RatingOf(branch);
        var emergencyFactor = data.EmergencyRatingMw > data.RatingMw && double.IsFinite(data.EmergencyRatingMw)
            ? data.EmergencyRatingMw / data.RatingMw
            : UsualEmergencyFactor;

        // The time of one more re-dispatch is kept back, in case the last falls short.
        var above = now.State.Time + ahead - now.OverloadedSince.GetValueOrDefault(branch, now.State.Time);
        return above + RedispatchTimer.Settling >= TimeSpan.FromMinutes(settings.OverloadMinutes) ? NormalMva(branch)
            : above >= ResponseTime ? emergencyFactor * NormalMva(branch)
            : double.PositiveInfinity;
    }

    private Branch RatingOf(int branch) => now.Grid.Network.Branches[branch];
}
