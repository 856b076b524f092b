using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>The upward reserve that every period holds, whatever the wind's band asks for beside it.</summary>
internal sealed class ReserveRule(GridCase grid, OperatingSettings settings, Outlook outlook, DateTimeOffset now)
{
    /// <summary>Of the way to the band's low edge. At a risk of 0.5% that is about 1.3 standard deviations.</summary>
    private const double InHandShare = 0.5;

    /// <summary>A change with less notice is an emergency, so from here on a period holds something in hand for one.</summary>
    private static readonly TimeSpan Notice = TimeSpan.FromHours(1);

    /// <summary>The last plan that can still announce a start is made this long before the start's period ends.</summary>
    private static readonly TimeSpan LastChance = TimeSpan.FromHours(3);

    public double RequiredMw(int t, double demandMw, double largestUnitMw)
    {
        var loadMw = settings.LoadReserve * demandMw;
        var tripMw = settings.TripReserve && grid.Units.Count > 1 ? largestUnitMw + InHandMw(t, loadMw) : 0;
        return Math.Max(loadMw, tripMw) + RiseMw(t);
    }

    /// <summary>For the forecasts' errors, which would otherwise use up the reserve for a trip.</summary>
    private double InHandMw(int t, double loadMw)
    {
        if (outlook.TimeOf(t + 1) - now <= Notice)
        {
            return 0;
        }

        var period = Math.Min(t, (int)((now + LastChance - outlook.Start) / outlook.Period) - 1);
        var windMw = Math.Max(0, outlook.ForecastMw.Sum(farm => farm[period]) - outlook.Band!.LowMw[period]);
        return InHandShare * double.Hypot(windMw, loadMw);
    }

    /// <summary>A period is scheduled for its middle, and the load may be higher at either end.</summary>
    private double RiseMw(int t)
    {
        double LoadMw(double share) => grid.Load.InterpolateMw(0, outlook.TimeOf(t) + (share * outlook.Period));
        return Math.Max(0, Math.Max(LoadMw(0), LoadMw(1)) - LoadMw(0.5));
    }
}
