using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Ems;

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

    /// <summary>By bus, then period: demand, and the losses around the bus in step with the system's demand.</summary>
    public static double[][] WithLosses(GridCase grid, GridState state, FlowResult flow, Timeframe horizon)
    {
        var nowMw = CaseMw(grid, state.Time);
        var byPeriod = horizon.Periods.Select(t =>
        {
            var middle = horizon.TimeOf(t) + (horizon.Period / 2);
            var fading = 1 - Math.Exp(-Math.Max(0, (middle - state.Time).TotalHours) / ErrorHours);
            double[] demandMw = [.. CaseMw(grid, middle).Select((mw, bus) =>
            {
                var (errorMw, passingMw) = (state.Buses[bus].DemandMw - nowMw[bus], PassingError * Math.Abs(nowMw[bus]));
                return mw + errorMw - (fading * Math.Clamp(errorMw, -passingMw, passingMw));
            })];
            var growth = state.DemandMw > 0 ? demandMw.Sum() / state.DemandMw : 1;
            return demandMw.Select((mw, bus) => mw + (growth * flow.BusLossesMw[bus])).ToArray();
        }).ToArray();
        return [.. nowMw.Select((_, bus) => byPeriod.Select(period => period[bus]).ToArray())];
    }
}
