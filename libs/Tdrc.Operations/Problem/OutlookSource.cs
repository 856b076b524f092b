using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Always gives an outlook: the forecaster's, or else persistence, under the policy's own if it has one.</summary>
internal sealed class OutlookSource(GridCase grid, IOutlooks outlooks)
{
    public async Task<FreshOutlook> GetAsync(GridState state, Timeframe horizon, Terms terms, CancellationToken cancellation)
    {
        // A fixed reserve has no use for scenarios, which are most of an outlook's work.
        var study = terms.Settings.FixedReserveMw is null ? terms.Study : terms.Study with { Samples = 1 };
        var wind = await ForecastAsync(state, horizon, study, cancellation);
        return terms.Outlook is { } own ? wind with { Outlook = OwnOutlook.LaidOver(wind.Outlook, own, grid.Farms) } : wind;
    }

    private async Task<FreshOutlook> ForecastAsync(GridState state, Timeframe horizon, StudySettings study, CancellationToken cancellation)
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
