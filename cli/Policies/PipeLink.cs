using Tdrc.Operations;

namespace Tdrc.Cli.Policies;

/// <summary>A policy at the other end of two pipes, with one line for each message.</summary>
internal sealed class PipeLink(TextWriter toPolicy, TextReader fromPolicy) : IPolicyLink
{
    private Task _last = Task.CompletedTask;

    /// <summary>Raised before each message is written, so that its owner may write a line of its own.</summary>
    public event Action? Sending;

    /// <summary>The other end has gone.</summary>
    public event Action? Closed;

    public async Task<string> ExchangeAsync(string message, CancellationToken cancellation)
    {
        if (!_last.IsCompleted)
        {
            throw new PolicyException("it is still at work on an earlier decision");
        }

        // A pipe's read cannot be cancelled. One that is given up goes on, and takes the late reply out of the way.
        var exchange = Task.Factory.StartNew(() => Exchange(message), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _last = exchange;
        if (await exchange.WaitAsync(cancellation) is { } reply)
        {
            return reply;
        }

        Closed?.Invoke();
        throw new PolicyException("its process has ended");
    }

    private string? Exchange(string message)
    {
        try
        {
            Sending?.Invoke();
            toPolicy.WriteLine(message);
            toPolicy.Flush();
            return fromPolicy.ReadLine();
        }
        catch (Exception fault) when (fault is IOException or ObjectDisposedException)
        {
            return null;
        }
    }
}
