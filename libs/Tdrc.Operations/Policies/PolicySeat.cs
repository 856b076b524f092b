using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Asks the policy, if there is one, and answers in its place when it is late, wrong or dead.</summary>
internal sealed class PolicySeat(TimeSpan timeLimit, TimeProvider wall)
{
    /// <summary>Null for the EMS's own.</summary>
    public IPolicy? Policy { get; set; }

    /// <summary>Why the last answer was set aside; null if it was not.</summary>
    public string? Fault { get; private set; }

    public IEnumerable<Condition> Conditions =>
        Fault is null ? [] : [Condition.Urgent("policy", $"The EMS decides in the policy's place: {Fault}")];

    public async Task<Answer> AskAsync(
        GridCase grid, GridState state, Outlook outlook, string reason, IProposer ems, CancellationToken stopping)
    {
        var lastFault = Fault;
        Fault = null;
        if (Policy is not { } policy)
        {
            return Answer.Proposal;
        }

        await using var turn = new Turn(ems, answer => AnswerCheck.Require(grid, state, answer), timeLimit, wall);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(turn.TimeIsUp, stopping);
        var (situation, cancellation) = (new Situation(grid, state, outlook, reason, lastFault, turn), over.Token);
        try
        {
            // On a thread of its own, as a policy may block.
            var answer = await Task.Run(() => policy.DecideAsync(situation, cancellation), cancellation).WaitAsync(cancellation);
            AnswerCheck.Require(grid, state, answer);
            return answer;
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            Fault = turn.TimeIsUp.IsCancellationRequested ? FormattableString.Invariant($"it gave no answer in {timeLimit.TotalSeconds} s")
                : fault is PolicyException ? fault.Message
                : $"it failed: {fault.Message}";
            return Answer.Proposal;
        }
    }

    /// <summary>
    /// One decision. The policy's clock stands still while the EMS works for it, and once the turn is over it gets no more work done.
    /// </summary>
    private sealed class Turn(IProposer ems, Action<Answer> check, TimeSpan timeLimit, TimeProvider wall) : IProposer, IAsyncDisposable
    {
        private readonly CancellationTokenSource _deadline = new(timeLimit, wall);

        // Never disposed: a policy that is late may still come to wait on it.
        private readonly SemaphoreSlim _working = new(1);
        private TimeSpan _left = timeLimit;
        private long _since = wall.GetTimestamp();
        private bool _isOver;

        public CancellationToken TimeIsUp => _deadline.Token;

        public Task<IReadOnlyList<Order>> ProposeAsync(Answer under) => WorkAsync(() =>
        {
            check(under);
            return ems.ProposeAsync(under);
        });

        public Task<Outlook> DayOutlookAsync() => WorkAsync(ems.DayOutlookAsync);

        public async ValueTask DisposeAsync()
        {
            await _working.WaitAsync();
            _isOver = true;
            _deadline.Dispose();
            _working.Release();
        }

        private async Task<T> WorkAsync<T>(Func<Task<T>> work)
        {
            await _working.WaitAsync();
            try
            {
                return _isOver ? throw new OperationCanceledException("The decision has been made.") : await PausedAsync(work);
            }
            finally
            {
                _working.Release();
            }
        }

        private async Task<T> PausedAsync<T>(Func<Task<T>> work)
        {
            _deadline.CancelAfter(Timeout.InfiniteTimeSpan);
            _left -= wall.GetElapsedTime(_since);
            try
            {
                return await work();
            }
            finally
            {
                _since = wall.GetTimestamp();
                _deadline.CancelAfter(_left > TimeSpan.Zero ? _left : TimeSpan.Zero);
            }
        }
    }
}
