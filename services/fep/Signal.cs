namespace Tdrc.Fep;

/// <summary>Wakes one loop. A signal that comes while the loop is busy is kept for its next wait.</summary>
internal sealed class Signal
{
    private TaskCompletionSource _set = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Set() => Volatile.Read(ref _set).TrySetResult();

    /// <summary>Returns on a signal or after <paramref name="longest"/>.</summary>
    public async Task WaitAsync(TimeSpan longest, CancellationToken cancellation)
    {
        await _set.Task.WaitAsync(longest, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        Interlocked.Exchange(ref _set, new(TaskCreationOptions.RunContinuationsAsynchronously));
    }
}
