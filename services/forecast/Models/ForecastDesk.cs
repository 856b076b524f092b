using Grpc.Core;
using Tdrc.Wind;

namespace Tdrc.Forecast;

/// <summary>Holds the forecaster in use. It brings it up to date from SCADA for each caller, and lets in one at a time.</summary>
internal sealed class ForecastDesk(ScadaWind scada) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly TaskCompletionSource _opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private WindForecaster? _forecaster;

    /// <summary>Completes once the forecaster is the best that the history allows.</summary>
    public Task Opened => _opened.Task;

    public void Open() => _opened.SetResult();

    public async Task UseAsync(WindForecaster forecaster, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        _forecaster = forecaster;
        _turn.Release();
    }

    /// <param name="ask">Gets the forecaster and the live wind, which is null if SCADA did not answer.</param>
    public async Task<T> AskAsync<T>(Func<WindForecaster, LiveWind?, T> ask, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var forecaster = _forecaster ?? throw new RpcException(new Status(StatusCode.Unavailable, "Waiting for the grid clock."));
            return ask(forecaster, await CatchUpAsync(forecaster, cancellation));
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private async Task<LiveWind?> CatchUpAsync(WindForecaster forecaster, CancellationToken cancellation)
    {
        try
        {
            var live = await scada.LatestAsync(cancellation);
            if (await scada.RowsAsync(forecaster.ObservedUntil, live.Time, cancellation) is { RowCount: > 0 } rows)
            {
                forecaster.Observe(rows);
            }

            return live;
        }
        catch (RpcException)
        {
            cancellation.ThrowIfCancellationRequested();
            return null;
        }
    }
}
