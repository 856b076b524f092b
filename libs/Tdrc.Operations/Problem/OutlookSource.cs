using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Always gives an outlook: the forecaster's, or else persistence.</summary>
internal sealed class OutlookSource(GridCase grid, IOutlooks outlooks)
{
    public async Task<FreshOutlook> GetAsync(GridState state, Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        if (grid.Farms.Count == 0)
        {
            return new FreshOutlook(PlainOutlooks.Persistence(grid.Farms, state, horizon, study), IsFallback: false, []);
        }

        try
        {
            return await outlooks.GetAsync(horizon, study, cancellation);
        }
        catch (NoOutlookException fault)
        {
            var persistence = PlainOutlooks.Persistence(grid.Farms, state, horizon, study);
            return new FreshOutlook(persistence, IsFallback: true, ["The forecast service gave no outlook."]) { Fault = fault.Message };
        }
    }
}
