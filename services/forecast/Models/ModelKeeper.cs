using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Wind;

namespace Tdrc.Forecast;

/// <summary>Gives the desk its first model, and a new one whenever enough wind has come. The old one serves meanwhile.</summary>
internal sealed partial class ModelKeeper(
    GridCase grid,
    GridClock clock,
    TimeProvider wall,
    ScadaWind scada,
    ForecastStore store,
    ForecastDesk desk,
    ForecastMetrics metrics,
    ILogger<ModelKeeper> log) : BackgroundService
{
    private static readonly TimeSpan LongestRetryPause = TimeSpan.FromSeconds(1);

    /// <summary>In grid time: how often it looks whether training is due.</summary>
    private static readonly TimeSpan CheckInterval = TimeSpan.FromHours(6);

    private volatile string? _problem = "waiting for the grid clock";

    /// <summary>Null once it has a model, or knows that the history is too short for one.</summary>
    public string? Problem => _problem;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await clock.WaitUntilSetAsync(stoppingToken);
        var now = clock.GetUtcNow();
        var firstStart = store.FirstStart(now);
        var source = new WindHistory(grid.Wind, firstStart, scada);
        await desk.UseAsync(new WindForecaster(grid.Farms, source.Seed, null, null) { Load = grid.Load }, stoppingToken);

        _problem = "waiting for SCADA's wind history";
        var model = store.LoadModel();
        var seedSuffices = firstStart == now || model?.TrainedUntil <= source.Seed.End;
        var history = seedSuffices ? source.Seed : await ReadAsync(source, stoppingToken);
        _problem = "training the wind model";
        if (model is null || !model.Fits(grid.Farms, history.Step) || model.TrainedUntil > history.End)
        {
            model = await TrainAsync(history, stoppingToken);
        }

        await ServeAsync(history, model, stoppingToken);
        _problem = null;
        desk.Open();

        while (true)
        {
            if (model?.IsDue(now) ?? (now - history.End >= CheckInterval))
            {
                history = await ReadAsync(source, stoppingToken);
                if ((model?.IsDue(history.End) ?? true) && await TrainAsync(history, stoppingToken) is { } trained)
                {
                    model = trained;
                    await ServeAsync(history, model, stoppingToken);
                }
            }

            await clock.WaitUntilAsync(now + CheckInterval, stoppingToken);
            now = clock.GetUtcNow();
        }
    }

    /// <summary>Seconds of arithmetic must not hold a thread of the pool, which the other services in the process share.</summary>
    private static Task<T> OnOwnThread<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private Task<TimeSeries> ReadAsync(WindHistory source, CancellationToken cancellation)
    {
        var failures = 0;
        return new Retry(LongestRetryPause, wall).RunAsync(source.ReadAsync, IsScadaAway, cancellation);

        bool IsScadaAway(Exception fault)
        {
            // A SCADA that is only starting is not worth a line.
            if (fault is RpcException call && ++failures % 60 == 15)
            {
                LogWaiting(call.StatusCode);
            }

            return fault is RpcException;
        }
    }

    private async Task<WindModel?> TrainAsync(TimeSeries history, CancellationToken cancellation)
    {
        var began = wall.GetTimestamp();
        WindModel? model = null;
        try
        {
            model = await OnOwnThread(() => WindModel.Train(grid.Farms, history, grid.ProviderForecast, cancellation), cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            // The dispatch is better off with the old model, or with persistence, than with no forecast service.
            LogTrainingFailed(fault);
        }

        if (model is not null)
        {
            var seconds = wall.GetElapsedTime(began).TotalSeconds;
            metrics.TrainingSeconds.Record(seconds);
            LogTrained(model.TrainedUntil, seconds);
            store.SaveModel(model);
        }

        return model;
    }

    private async Task ServeAsync(TimeSeries history, WindModel? model, CancellationToken cancellation)
    {
        var forecaster = new WindForecaster(grid.Farms, history, grid.ProviderForecast, model) { Load = grid.Load };

        // The first outlook works through the whole history, and no re-dispatch should wait for that.
        await OnOwnThread(
            () => forecaster.Issue(history.End, TimeSpan.FromMinutes(15), 8, grid.Settings, null, cancellation), cancellation);
        await desk.UseAsync(forecaster, cancellation);
        if (model is null && grid.Farms.Count > 0)
        {
            LogPersistence(WindModel.MinimumHistory.Days);
        }
    }

    [LoggerMessage(LogLevel.Information, "Trained the wind model on the history up to {Until:u} in {Seconds:0.0} s")]
    private partial void LogTrained(DateTimeOffset until, double seconds);

    [LoggerMessage(LogLevel.Error, "Training failed and will be tried again; forecasts go on as they were")]
    private partial void LogTrainingFailed(Exception fault);

    [LoggerMessage(LogLevel.Warning, "Forecasts are persistence until there is a model, which needs {Days} days of wind history")]
    private partial void LogPersistence(int days);

    [LoggerMessage(LogLevel.Warning, "Cannot read the wind history from SCADA ({Status}); trying on")]
    private partial void LogWaiting(StatusCode status);
}
