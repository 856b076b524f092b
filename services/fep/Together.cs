namespace Tdrc.Fep;

internal static class Together
{
    /// <summary>Runs loops until one ends, then stops the others and ends as that one did.</summary>
    public static async Task RunAsync(CancellationToken cancellation, params IEnumerable<Func<CancellationToken, Task>> loops)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] running = [.. loops.Select(loop => Task.Run(() => loop(ending.Token), CancellationToken.None))];
        var first = await Task.WhenAny(running);
        await ending.CancelAsync();
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }
}
