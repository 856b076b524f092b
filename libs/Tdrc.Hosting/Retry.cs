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

    /// <summary>After this long, the last attempt's outcome stands. The default is never to give up.</summary>
    public TimeSpan GiveUpAfter { get; init; } = TimeSpan.MaxValue;

    /// <summary>Repeats an attempt for as long as it throws a transient fault.</summary>
    public Task<T> RunAsync<T>(
        Func<CancellationToken, Task<T>> attempt, Func<Exception, bool> isTransient, CancellationToken cancellation) =>
        RepeatAsync(attempt, outcome => outcome.Exception is { } fault && isTransient(fault), cancellation);

    /// <summary>Repeats an attempt until it gives true.</summary>
    /// <returns>False if it gave up.</returns>
    public Task<bool> UntilAsync(Func<CancellationToken, Task<bool>> attempt, CancellationToken cancellation) =>
        RepeatAsync(attempt, outcome => outcome is { Exception: null, Result: false }, cancellation);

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

    private async Task<T> RepeatAsync<T>(
        Func<CancellationToken, Task<T>> attempt, Func<Outcome<T>, bool> hasFailed, CancellationToken cancellation)
    {
        var began = wall.GetTimestamp();
        var pipeline = new ResiliencePipelineBuilder<T> { TimeProvider = wall }.AddRetry(new RetryStrategyOptions<T>
        {
            ShouldHandle = ended => ValueTask.FromResult(hasFailed(ended.Outcome) && wall.GetElapsedTime(began) < GiveUpAfter),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstPause,
            // Polly caps a pause after its jitter, so with one cap for all, a long outage would end with every client on the same beat.
            MaxDelay = longestPause * RandomNumberGenerator.GetInt32(750, 1001) / 1000,
        }).Build();
        return await pipeline.ExecuteAsync(stop => new ValueTask<T>(attempt(stop)), cancellation);
    }
}
