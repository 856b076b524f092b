namespace Tdrc.Solvers;

public static class TimeLimit
{
    /// <summary>A timer cannot wait longer than this.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(24);

    /// <summary>Is cancelled when the limit runs out or the caller cancels. A limit of 0 has run out already.</summary>
    public static CancellationTokenSource Start(TimeSpan? limit, CancellationToken cancellation)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (limit <= TimeSpan.Zero)
        {
            stop.Cancel();
        }
        else if (limit < Longest)
        {
            stop.CancelAfter(limit.Value);
        }

        return stop;
    }
}
