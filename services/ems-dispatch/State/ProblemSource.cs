using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <param name="ForecastFault">Why the forecast service gave no outlook, so that the EMS made its own; null if it gave one.</param>
/// <param name="DemandMw">The problem's load without its losses, by period and then bus.</param>
internal sealed record LiveProblem(DispatchProblem Problem, FreshOutlook Wind, string? ForecastFault, double[][] DemandMw);

/// <summary>What plans and re-dispatches have in common: the live network, the load with losses, the wind and the reserve.</summary>
internal sealed class ProblemSource(GridCase grid, EmsSettings settings, IOutlooks outlooks)
{
    private const double RegulatingShare = 0.015;

    /// <summary>The time that the other units have to take over from one that trips. Governors bridge it.</summary>
    private static readonly TimeSpan TripRecovery = TimeSpan.FromMinutes(30);

    private readonly LineLimits _limits = new(grid, settings);

    /// <summary>
    /// A plan holds both reserves in full, for the largest unit at its maximum, so that re-dispatch seldom finds too little.
    /// </summary>
    public Task<LiveProblem> ForPlanAsync(NetworkAnalysis network, Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var state = network.State;
        var tripMw = TripMw(grid.Units.Where((_, index) => state.Units[index].Status.IsCommitted).Select(unit => unit.MaxMw));
        double ReserveMw(int t) => tripMw + (settings.LoadReserve * grid.Load.InterpolateMw(0, horizon.MiddleOf(t)));
        double[][] demandMw = [.. horizon.Periods.Select(t => LoadForecast.DemandMw(grid, state, horizon.MiddleOf(t)))];
        return PoseAsync(network, horizon, study, demandMw, ReserveMw, cancellation);
    }

    /// <summary>
    /// The plan's problem with the losses and the line limits of a first schedule's AC flows, where it had those of the present hour.
    /// </summary>
    public DispatchProblem Corrected(LiveProblem live, NetworkAnalysis now, Schedule schedule)
    {
        NetworkAnalysis[] states = [.. live.DemandMw.Select((mw, t) =>
            now.With(now.State.Following(grid, schedule, t, mw)) is { Flow.Converged: true } then ? then : now)];
        return _limits.Applied(live.Problem with { LoadMw = LoadForecast.WithLosses(live.DemandMw, t => states[t]) }, states);
    }

    /// <param name="lacksPower">The last re-dispatch shed load that the units could not reach.</param>
    public Task<LiveProblem> ForRedispatchAsync(
        NetworkAnalysis network, Timeframe horizon, StudySettings study, bool lacksPower, CancellationToken cancellation)
    {
        var state = network.State;
        var (loadMw, tripMw) = (state.DemandMw, TripMw(state.Units.Select(unit => unit.Status.OutputMw)));
        double ReserveMw(int t) => Math.Max(settings.LoadReserve * loadMw, horizon.Period * (t + 1) >= TripRecovery ? tripMw : 0);

        // Reserve gives way before load does, but units with none at all cannot hold frequency. So a grid that sheds keeps a little.
        var factor = lacksPower ? 1 + RegulatingShare : 1;

        // A unit may take the whole period to reach its set point. Set points for the mean of a rising load would then be short all
        // through it, and secondary control would take the rest from the very units that were backed down to relieve a line.
        double[] Highest(int t) => new[] { horizon.MiddleOf(t), horizon.TimeOf(t + 1) }
            .Select(time => LoadForecast.DemandMw(grid, state, time)).MaxBy(mw => mw.Sum())!;
        double[][] demandMw = [.. horizon.Periods.Select(t => Array.ConvertAll(Highest(t), mw => factor * mw))];
        return PoseAsync(network, horizon, study, demandMw, ReserveMw, cancellation);
    }

    private double TripMw(IEnumerable<double> sizesMw) => settings.TripReserve && grid.Units.Count > 1 ? sizesMw.DefaultIfEmpty().Max() : 0;

    private async Task<LiveProblem> PoseAsync(
        NetworkAnalysis network, Timeframe horizon, StudySettings study, double[][] demandMw, Func<int, double> reserveMw,
        CancellationToken cancellation)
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
            Network = grid.Network,
            Units = grid.Units,
            Farms = grid.Farms,
            LoadMw = LoadForecast.WithLosses(demandMw, _ => network),
            Outlook = wind.Outlook,
            Settings = study,
            SpinningReserveMw = [.. horizon.Periods.Select(t => Math.Min(study.ReserveUpMaxMw, reserveMw(t)))],
        };
        return new LiveProblem(_limits.Applied(problem, network), wind, fault, demandMw);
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
