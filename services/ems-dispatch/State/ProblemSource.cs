using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <param name="ForecastFault">Why the forecast service gave no outlook, so that the EMS made its own; null if it gave one.</param>
internal sealed record LiveProblem(DispatchProblem Problem, FreshOutlook Wind, string? ForecastFault);

/// <summary>What plans and re-dispatches have in common: the live network, the load with losses, the wind and the reserve.</summary>
internal sealed class ProblemSource(GridCase grid, EmsSettings settings, IOutlooks outlooks)
{
    private const double RegulatingShare = 0.015;

    /// <summary>The time that the other units have to take over from one that trips. Governors bridge it.</summary>
    private static readonly TimeSpan TripRecovery = TimeSpan.FromMinutes(30);

    /// <summary>
    /// A plan holds both reserves in full, for the largest unit at its maximum, so that re-dispatch seldom finds too little.
    /// </summary>
    public Task<LiveProblem> ForPlanAsync(NetworkAnalysis network, Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var state = network.State;
        var tripMw = TripMw(grid.Units.Where((_, index) => state.Units[index].Status.IsCommitted).Select(unit => unit.MaxMw));
        double ReserveMw(int t) => tripMw + (settings.LoadReserve * grid.Load.InterpolateMw(0, horizon.TimeOf(t) + (horizon.Period / 2)));
        return PoseAsync(network, horizon, study, ReserveMw, cancellation);
    }

    public async Task<LiveProblem> ForRedispatchAsync(
        NetworkAnalysis network, Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var (loadMw, tripMw) = (network.State.DemandMw, TripMw(network.State.Units.Select(unit => unit.Status.OutputMw)));
        double ReserveMw(int t) => Math.Max(settings.LoadReserve * loadMw, horizon.Period * (t + 1) >= TripRecovery ? tripMw : 0);
        var live = await PoseAsync(network, horizon, study, ReserveMw, cancellation);
        // Reserve gives way before load does, but units with none at all cannot hold frequency. So a grid that sheds keeps a little.
        var factor = network.State.IsShedding ? 1 + RegulatingShare : 1;
        double[][] busMw = [.. live.Problem.LoadMw.Select(bus => bus.Select(mw => factor * mw).ToArray())];
        return live with { Problem = live.Problem with { LoadMw = busMw } };
    }

    private double TripMw(IEnumerable<double> sizesMw) => settings.TripReserve && grid.Units.Count > 1 ? sizesMw.DefaultIfEmpty().Max() : 0;

    private async Task<LiveProblem> PoseAsync(
        NetworkAnalysis network, Timeframe horizon, StudySettings study, Func<int, double> reserveMw, CancellationToken cancellation)
    {
        var state = network.State;
        var (wind, fault) = await OutlookAsync(state, horizon, study, cancellation);
        if (settings.FixedReserveMw is { } fixedMw)
        {
            study = study with { Beta = 1, Ambiguity = AmbiguityKind.Stochastic };
            wind = wind with { Outlook = PlainOutlooks.WithFixedReserve(wind.Outlook, study, fixedMw) };
        }

        var problem = new DispatchProblem
        {
            Network = network.Tightened(settings.LineMargin),
            Units = grid.Units,
            Farms = grid.Farms,
            LoadMw = LoadForecast.WithLosses(grid, state, network.Flow, horizon),
            Outlook = wind.Outlook,
            Settings = study,
            SpinningReserveMw = [.. horizon.Periods.Select(t => Math.Min(study.ReserveUpMaxMw, reserveMw(t)))],
        };
        return new LiveProblem(problem, wind, fault);
    }

    private async Task<(FreshOutlook Wind, string? Fault)> OutlookAsync(
        GridState state, Timeframe horizon, StudySettings study, CancellationToken cancellation)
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
