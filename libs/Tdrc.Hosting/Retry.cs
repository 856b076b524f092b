using System.Security.Cryptography;
using Polly;
using Polly.Retry;

namespace Tdrc.Hosting;

/// <summary>
/// Tries again after pauses that double, with jitter, so that the clients of a peer that returns do not all call at once. It is not for
/// control commands: one that got no answer may have run.
/// </summary>
public sealed class Retry(TimeSpan longestPause, TimeProvider wall)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);

    /// <summary>Repeats a step until it gives true. It is built once, as that takes longer than many a step.</summary>
    private readonly ResiliencePipeline<bool> _untilDone = new ResiliencePipelineBuilder<bool> { TimeProvider = wall }
        .AddRetry(new RetryStrategyOptions<bool>
        {
            ShouldHandle = new PredicateBuilder<bool>().HandleResult(false),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstPause,
            // Polly caps a pause after its jitter, so with one cap for all, a long outage would end with every client on the same beat.
            MaxDelay = longestPause * RandomNumberGenerator.GetInt32(750, 1001) / 1000,
        })
        .Build();

    /// <summary>After this long, the last attempt's outcome stands. The default is never to give up.</summary>
    public TimeSpan GiveUpAfter { get; init; } = TimeSpan.MaxValue;

    /// <summary>Repeats an attempt for as long as it throws a transient fault.</summary>
    public async Task<T> RunAsync<T>(
        Func<CancellationToken, Task<T>> attempt, Func<Exception, bool> isTransient, CancellationToken cancellation)
    {
        var began = wall.GetTimestamp();
        T result = default!;
        await _untilDone.ExecuteAsync(IsDoneAsync, cancellation);
        return result;

        async ValueTask<bool> IsDoneAsync(CancellationToken stop)
        {
            try
            {
                result = await attempt(stop);
                return true;
            }
            catch (Exception fault) when (isTransient(fault) && !IsTimeUp(began))
            {
                return false;
            }
        }
    }

    /// <summary>Repeats an attempt until it gives true.</summary>
    /// <returns>False if it gave up.</returns>
    public async Task<bool> UntilAsync(Func<CancellationToken, Task<bool>> attempt, CancellationToken cancellation)
    {
        var began = wall.GetTimestamp();
        var hasSucceeded = false;
        await _untilDone.ExecuteAsync(IsDoneAsync, cancellation);
        return hasSucceeded;

        async ValueTask<bool> IsDoneAsync(CancellationToken stop)
        {
            hasSucceeded = await attempt(stop);
            return hasSucceeded || IsTimeUp(began);
        }
    }

    /// <summary>Runs a connection again whenever it ends. One that outlasted the longest pause starts the pauses afresh.</summary>
    public async Task KeepAsync(Func<CancellationToken, Task> connection, CancellationToken cancellation)
    {
        while (true)
        {
            await UntilAsync(HasLastedAsync, cancellation);
        }

        async Task<bool> HasLastedAsync(CancellationToken stop)
        {
            var began = wall.GetTimestamp();
            await connection(stop);
            return wall.GetElapsedTime(began) > longestPause;
        }
    }

    private bool IsTimeUp(long began) => wall.GetElapsedTime(began) >= GiveUpAfter;
}
