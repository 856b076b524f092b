using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.V1;
using Tdrc.Wind;
using static System.FormattableString;

namespace Tdrc.Forecast;

internal sealed class WindForecastApi(GridCase grid, GridClock clock, TimeProvider wall, ForecastDesk desk, ForecastMetrics metrics)
    : WindForecast.WindForecastBase
{
    private const int LongestMinutes = 48 * 60;
    private static readonly TimeSpan FurthestStart = TimeSpan.FromDays(7);
    private static readonly TimeSpan TrackRecordLength = TimeSpan.FromDays(14);
    private static readonly TimeSpan LongestWaitForModel = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(20);

    public override async Task<WindOutlook> GetOutlook(OutlookRequest request, ServerCallContext context)
    {
        Require(request.PeriodMinutes is >= 5 and <= 60, "period_minutes must be from 5 to 60.");
        Require(
            request.PeriodCount >= 1 && request.PeriodCount <= LongestMinutes / request.PeriodMinutes,
            "period_count must be at least 1, and the periods may span at most 48 hours.");
        var settings = SettingsFor(request);
        await WaitForModelAsync(context);

        var now = clock.GetUtcNow();
        Require(
            request.StartMs >= (now - FurthestStart).ToUnixTimeMilliseconds()
                && request.StartMs <= (now + FurthestStart).ToUnixTimeMilliseconds(),
            $"start_ms must be within {FurthestStart.Days} days of the grid time, {TimeText.Format(now)}.");
        var start = DateTimeOffset.FromUnixTimeMilliseconds(request.StartMs);
        var period = TimeSpan.FromMinutes(request.PeriodMinutes);
        var began = wall.GetTimestamp();
        var issued = await desk.AskAsync(
            (forecaster, live) =>
            {
                var outlook = forecaster.Issue(start, period, request.PeriodCount, settings, live, context.CancellationToken);
                var silence = $"SCADA does not answer; the forecast knows the wind only up to {TimeText.Format(forecaster.ObservedUntil)}.";
                return live is null ? outlook with { Notes = [silence, .. outlook.Notes] } : outlook;
            },
            context.CancellationToken);
        metrics.OutlookSeconds.Record(wall.GetElapsedTime(began).TotalSeconds);
        metrics.Fallbacks.Add(issued.IsFallback ? 1 : 0);
        return ToMessage(issued, now);
    }

    public override async Task<TrackRecord> GetTrackRecord(TrackRecordRequest request, ServerCallContext context)
    {
        Require(request.LeadMinutes is >= 1 and <= LongestMinutes, $"lead_minutes must be from 1 to {LongestMinutes}.");
        await WaitForModelAsync(context);
        var lead = TimeSpan.FromMinutes(request.LeadMinutes);
        var outcomes = await desk.AskAsync(
            (forecaster, _) =>
                forecaster.TrackRecord(lead, clock.GetUtcNow() - TrackRecordLength, grid.Settings, context.CancellationToken),
            context.CancellationToken);
        var rows = outcomes.Select(outcome => new TrackRecordRow
        {
            TimeMs = outcome.Time.ToUnixTimeMilliseconds(),
            ForecastMw = outcome.ForecastMw,
            LowMw = outcome.LowMw,
            HighMw = outcome.HighMw,
            ActualMw = outcome.ActualMw,
        });
        return new TrackRecord { GammaLsl = grid.Settings.GammaLsl, GammaWpcl = grid.Settings.GammaWpcl, Rows = { rows } };
    }

    /// <summary>How long a call that has <paramref name="left"/> until its deadline waits for the first model.</summary>
    public static TimeSpan LongestWaitFor(TimeSpan left)
    {
        var spare = left - (left / 2 < TimeToAnswer ? left / 2 : TimeToAnswer);
        return TimeSpan.FromTicks(Math.Clamp(spare.Ticks, 0, LongestWaitForModel.Ticks));
    }

    private static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw new RpcException(new Status(StatusCode.InvalidArgument, rule));
        }
    }

    /// <summary>A model that is being trained is worth waiting for, but the caller must get persistence before it gives up.</summary>
    private async Task WaitForModelAsync(ServerCallContext context)
    {
        var longestWait = LongestWaitFor(context.Deadline - wall.GetUtcNow().UtcDateTime);
        await desk.Opened.WaitAsync(longestWait, wall, context.CancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!clock.IsSet)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, "Waiting for the grid clock."));
        }
    }

    private StudySettings SettingsFor(OutlookRequest request)
    {
        (bool IsGiven, FormattableString Text)[] overrides =
        [
            (request.HasGammaLsl, $"gamma_lsl={request.GammaLsl}"),
            (request.HasGammaWpcl, $"gamma_wpcl={request.GammaWpcl}"),
            (request.HasBand, $"band={request.Band}"),
            (request.HasSamples, $"samples={request.Samples}"),
            (request.HasClusters, $"clusters={request.Clusters}"),
            (request.HasScenarios, $"scenarios={request.Scenarios}"),
            (request.HasSeed, $"seed={request.Seed}"),
        ];
        try
        {
            return StudyKeys.Apply(grid.Settings, overrides.Where(one => one.IsGiven).Select(one => Invariant(one.Text)), "the request");
        }
        catch (InputException fault)
        {
            throw new RpcException(new Status(StatusCode.InvalidArgument, fault.Problems[0].ToString()));
        }
    }

    private WindOutlook ToMessage(IssuedOutlook issued, DateTimeOffset now)
    {
        var outlook = issued.Outlook;
        return new WindOutlook
        {
            IssuedMs = now.ToUnixTimeMilliseconds(),
            StartMs = outlook.Start.ToUnixTimeMilliseconds(),
            PeriodMinutes = (int)outlook.Period.TotalMinutes,
            Forecast = { ByFarm(outlook.ForecastMw) },
            Sigma = { ByFarm(outlook.SigmaMw!) },
            Band = outlook.Band!.Name,
            GammaLsl = outlook.Band.GammaLsl,
            GammaWpcl = outlook.Band.GammaWpcl,
            LowMw = { outlook.Band.LowMw },
            HighMw = { outlook.Band.HighMw },
            Scenarios = { outlook.Scenarios.Select(ToMessage) },
            LoadSigmaMw = { outlook.LoadSigmaMw ?? [] },
            IsFallback = issued.IsFallback,
            Notes = { issued.Notes },
        };
    }

    private OutlookScenario ToMessage(WindScenario scenario) =>
        new() { Probability = scenario.Probability, Wind = { ByFarm(scenario.WindMw) }, LoadErrorMw = { scenario.LoadErrorMw ?? [] } };

    private IEnumerable<FarmSeries> ByFarm(IReadOnlyList<IReadOnlyList<double>> mw) =>
        grid.Farms.Zip(mw, (farm, values) => new FarmSeries { FarmId = farm.Id, Mw = { values } });
}
