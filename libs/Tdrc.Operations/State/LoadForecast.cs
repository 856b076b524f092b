using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>The case's load forecast, corrected by what the meters show now.</summary>
internal static class LoadForecast
{
    /// <summary>The time over which the present error is expected to fall to 1/e.</summary>
    private const double ErrorHours = 3;

    /// <summary>An error beyond this share of the forecast is a step in the load, and that part is expected to last.</summary>
    private const double PassingError = 0.03;

    /// <summary>By bus. Past either end of the record it is that end's value.</summary>
    public static double[] CaseMw(GridCase grid, DateTimeOffset time)
    {
        var systemMw = grid.Load.InterpolateMw(0, time);
        return [.. grid.LoadSharesAt(time).Select(share => share * systemMw)];
    }

    /// <summary>By bus.</summary>
    public static double[] DemandMw(GridCase grid, GridState state, DateTimeOffset time)
    {
        var nowMw = CaseMw(grid, state.Time);
        var fading = 1 - Math.Exp(-Math.Max(0, (time - state.Time).TotalHours) / ErrorHours);
        return [.. CaseMw(grid, time).Select((mw, bus) =>
        {
            var (errorMw, passingMw) = (state.Buses[bus].DemandMw - nowMw[bus], PassingError * Math.Abs(nowMw[bus]));
            return mw + errorMw - (fading * Math.Clamp(errorMw, -passingMw, passingMw));
        })];
    }
}
