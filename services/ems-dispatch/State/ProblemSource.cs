using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <param name="ForecastFault">Why the forecast service gave no outlook, so that the EMS made its own; null if it gave one.</param>
internal sealed record LiveProblem(DispatchProblem Problem, FreshOutlook Wind, string? ForecastFault);

/// <summary>What plans and re-dispatches have in common: the live network, the load with losses, the wind and the reserve.</summary>
internal sealed class ProblemSource(GridCase grid, EmsSettings settings, IOutlooks outlooks)
{
    public async Task<LiveProblem> PoseAsync(NetworkAnalysis network, Horizon horizon, StudySettings study, CancellationToken cancellation)
    {
        var state = network.State;
        var (wind, fault) = await OutlookAsync(state, horizon, study, cancellation);
        if (settings.FixedReserveMw is { } reserveMw)
        {
            study = study with { Beta = 1, Ambiguity = AmbiguityKind.Stochastic };
            wind = wind with { Outlook = PlainOutlooks.WithFixedReserve(wind.Outlook, study, reserveMw) };
        }

        var tripMw = settings.TripReserve && state.Units.Count > 1 ? state.Units.Max(unit => unit.Status.OutputMw) : 0;
        var leastReserveMw = Math.Min(Math.Max(tripMw, settings.LoadReserve * state.DemandMw), study.ReserveUpMaxMw);
        var problem = new DispatchProblem
        {
            Network = network.Tightened(settings.LineMargin),
            Units = grid.Units,
            Farms = grid.Farms,
            LoadMw = LoadForecast.WithLosses(grid, state, network.Flow, horizon),
            Outlook = wind.Outlook,
            Settings = study with { ReserveUpMinMw = Math.Max(study.ReserveUpMinMw, leastReserveMw) },
        };
        return new LiveProblem(problem, wind, fault);
    }

    private async Task<(FreshOutlook Wind, string? Fault)> OutlookAsync(
        GridState state, Horizon horizon, StudySettings study, CancellationToken cancellation)
    {
        if (grid.Farms.Count == 0)
        {
            return (new FreshOutlook(PlainOutlooks.Persistence(grid.Farms, state, horizon, study), IsFallback: false, []), null);
        }

        try
        {
            return (await outlooks.GetAsync(horizon, study, cancellation), null);
        }
        catch (RpcException fault) when (!cancellation.IsCancellationRequested)
        {
            var persistence = PlainOutlooks.Persistence(grid.Farms, state, horizon, study);
            return (new FreshOutlook(persistence, IsFallback: true, ["The forecast service gave no outlook."]), fault.Status.Detail);
        }
    }
}
