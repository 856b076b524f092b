using Tdrc.Hosting;

namespace Tdrc.Scada.Storage;

/// <summary>A queue that goes to the database in order and in groups, and waits out a database that is down.</summary>
internal abstract partial class WriteBehind<T>(Clocks clocks, ILogger logger) : BackgroundService
{
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ReaderTimeout = TimeSpan.FromSeconds(5);

    private readonly Retry _retry = new(TimeSpan.FromSeconds(1), TimeProvider.System);
    private readonly List<T> _queue = [];
    private readonly List<(long Position, TaskCompletionSource Written)> _flushes = [];
    private TaskCompletionSource _arrival = NewSignal();
    private TaskCompletionSource _hurry = NewSignal();
    private long _written;

    /// <summary>Why the last write failed; null while writes succeed.</summary>
    public string? Failure { get; private set; }

    protected Lock Gate { get; } = new();

    /// <summary>Read it under <see cref="Gate"/>.</summary>
    protected int QueueLength => _queue.Count;

    /// <summary>Whether somebody waits for a commit.</summary>
    protected bool IsAwaited
    {
        get
        {
            lock (Gate)
            {
                return _flushes.Count > 0;
            }
        }
    }

    /// <summary>Completes when all that is queued now has been committed.</summary>
    public Task FlushAsync(CancellationToken cancellation)
    {
        lock (Gate)
        {
            if (_queue.Count == 0)
            {
                return Task.CompletedTask;
            }

            var position = _written + _queue.Count;
            if (_flushes.Count == 0 || _flushes[^1].Position != position)
            {
                _flushes.Add((position, NewSignal()));
            }

            _hurry.TrySetResult();
            return _flushes[^1].Written.Task.WaitAsync(cancellation);
        }
    }

    /// <summary>Lets a query see what came before it, unless the database is too far behind to wait for.</summary>
    public Task CatchUpAsync(CancellationToken cancellation) => Failure is null
        ? Task.WhenAny(FlushAsync(cancellation), Task.Delay(ReaderTimeout, clocks.Wall, cancellation))
        : Task.CompletedTask;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await CatchUpAsync(cancellationToken);
        await base.StopAsync(cancellationToken);
    }

    protected void Enqueue(T item)
    {
        lock (Gate)
        {
            _queue.Add(item);
            _arrival.TrySetResult();
        }
    }

    /// <summary>How many of the oldest items make one transaction.</summary>
    protected abstract int GroupLength(IReadOnlyList<T> queue);

    /// <summary>Is called again after a failure, which may have come after the commit.</summary>
    protected abstract Task WriteAsync(IReadOnlyList<T> group, CancellationToken cancellation);

    /// <summary>Runs under <see cref="Gate"/>, once the group has left the queue.</summary>
    protected abstract void OnWritten(IReadOnlyList<T> group);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await _arrival.Task.WaitAsync(stoppingToken);
            await Task.WhenAny(_hurry.Task, Task.Delay(Linger, TimeProvider.System, stoppingToken));
            List<T> group;
            lock (Gate)
            {
                group = _queue[..GroupLength(_queue)];
                _hurry = group.Count < _queue.Count ? Signalled() : NewSignal();
            }

            await _retry.UntilAsync(stop => TryWriteAsync(group, stop), stoppingToken);
            lock (Gate)
            {
                _queue.RemoveRange(0, group.Count);
                _written += group.Count;
                OnWritten(group);
                _flushes.RemoveAll(flush => flush.Position <= _written && flush.Written.TrySetResult());
                _hurry = _flushes.Count > 0 ? Signalled() : _hurry.Task.IsCompleted && _queue.Count == 0 ? NewSignal() : _hurry;
                _arrival = _queue.Count > 0 ? _arrival : NewSignal();
            }
        }
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static TaskCompletionSource Signalled()
    {
        var signal = NewSignal();
        signal.SetResult();
        return signal;
    }

    [LoggerMessage(LogLevel.Error, "The database takes no writes; they are kept and tried again: {Cause}")]
    private static partial void LogFailure(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "The database takes writes again")]
    private static partial void LogRecovery(ILogger logger);

    private async Task<bool> TryWriteAsync(List<T> group, CancellationToken cancellation)
    {
        try
        {
            await WriteAsync(group, cancellation);
            if (Failure is not null)
            {
                LogRecovery(logger);
            }

            Failure = null;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            if (Failure is null)
            {
                LogFailure(logger, error.GetBaseException().Message);
            }

            Failure = error.GetBaseException().Message;
        }

        return Failure is null;
    }
}
