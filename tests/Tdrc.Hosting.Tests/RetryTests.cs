using Microsoft.Extensions.Time.Testing;

namespace Tdrc.Hosting.Tests;

public sealed class RetryTests
{
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);

    private readonly HastyClock _wall = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Pauses_grow_to_their_limit_stay_there_and_differ_between_clients()
    {
        List<double> lastPausesMs = [];
        for (var client = 0; client < 10; client++)
        {
            _wall.Pauses.Clear();
            await new Retry(Longest, _wall).UntilAsync(_ => Task.FromResult(_wall.Pauses.Count == 1500), Cancellation);

            Assert.InRange(_wall.Pauses[0], TimeSpan.Zero, Longest / 10);
            Assert.All(_wall.Pauses.Skip(100), pause => Assert.InRange(pause, Longest * 0.75, Longest));
            lastPausesMs.Add(_wall.Pauses[^1].TotalMilliseconds);
        }

        Assert.NotEqual(lastPausesMs.Min(), lastPausesMs.Max());
    }

    [Fact]
    public async Task A_transient_fault_is_tried_until_the_time_is_up_and_any_other_once()
    {
        var retry = new Retry(Longest, _wall) { GiveUpAfter = TimeSpan.FromMinutes(1) };
        Task<int> Run(Exception fault) => retry.RunAsync(_ => Task.FromException<int>(fault), each => each is IOException, Cancellation);

        await Assert.ThrowsAsync<FormatException>(() => Run(new FormatException()));
        Assert.Empty(_wall.Pauses);
        await Assert.ThrowsAsync<IOException>(() => Run(new IOException()));
        Assert.InRange(_wall.Pauses.Sum(pause => pause.TotalSeconds), 59.9, 65);
    }

    [Fact]
    public async Task A_connection_that_lasted_starts_the_pauses_afresh_and_a_stop_ends_them()
    {
        using var stop = new CancellationTokenSource();
        var connections = 0;

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => new Retry(Longest, _wall).KeepAsync(ConnectAsync, stop.Token));

        Assert.InRange(_wall.Pauses[^1], TimeSpan.Zero, Longest / 10);
        Assert.InRange(_wall.Pauses[^2], Longest * 0.75, Longest);

        Task ConnectAsync(CancellationToken cancellation)
        {
            _wall.Advance(++connections == 100 ? Longest * 2 : TimeSpan.Zero);
            return connections == 102 ? stop.CancelAsync() : Task.CompletedTask;
        }
    }

    /// <summary>Notes each pause, and lets it pass at once.</summary>
    private sealed class HastyClock : FakeTimeProvider
    {
        public List<TimeSpan> Pauses { get; } = [];

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Pauses.Add(dueTime);
            Advance(dueTime);
            return System.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
