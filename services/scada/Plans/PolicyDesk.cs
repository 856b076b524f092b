using Tdrc.Scada.Audit;

namespace Tdrc.Scada.Plans;

/// <param name="IsListening">False once it has been silent for a lease's time, when another may take its place.</param>
internal sealed record AttachedPolicy(string Id, string Name, string AttachedBy, bool IsListening);

/// <param name="Message">JSON from the EMS, which SCADA does not read.</param>
internal sealed record PolicyQuestion(long Number, string Message);

/// <summary>The one policy that is attached, and the relay of the EMS's questions to it.</summary>
internal sealed class PolicyDesk(Journal journal, Clocks clocks)
{
    /// <summary>How long a call waits for a question, which is less than proxies allow.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly Lock _gate = new();
    private Attachment? _attached;
    private (string Id, string Cause)? _ended;
    private long _questions;

    /// <summary>Null while the EMS runs its own policy.</summary>
    public AttachedPolicy? Attached
    {
        get
        {
            lock (_gate)
            {
                return _attached is { } policy ? new AttachedPolicy(policy.Id, policy.Name, policy.Actor, IsListening(policy)) : null;
            }
        }
    }

    public AttachedPolicy Attach(string actor, string name)
    {
        if (!OutsideText.IsName(name))
        {
            throw new RefusedException(Refusal.Invalid, $"Name the policy, in at most {OutsideText.MaxNameLength} characters.");
        }

        lock (_gate)
        {
            if (_attached is { } other && IsListening(other))
            {
                throw new RefusedException(Refusal.Conflict, $"The policy '{other.Name}' of {other.Actor} is attached; detach it first.");
            }

            journal.Audit(actor, "policy.attach", name);
            End($"The policy '{name}' of {actor} has taken this one's place.");
            _attached = new Attachment(Guid.NewGuid().ToString("N"), name, actor) { HeardAt = clocks.Wall.GetTimestamp() };
            return new AttachedPolicy(_attached.Id, name, actor, IsListening: true);
        }
    }

    /// <summary>Any operator may detach any policy.</summary>
    public void Detach(string actor, string id)
    {
        lock (_gate)
        {
            journal.Audit(actor, "policy.detach", Require(id).Name);
            End($"{actor} has detached this policy.");
        }
    }

    /// <summary>For the EMS. A question that is cancelled is withdrawn.</summary>
    /// <returns>The policy's reply.</returns>
    public async Task<string> AskAsync(string id, string message, CancellationToken cancellation)
    {
        Attachment policy;
        var reply = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            policy = Require(id);
            if (!IsListening(policy))
            {
                throw new RefusedException(Refusal.Unavailable, $"'{policy.Name}' no longer listens; start it again, or detach it");
            }

            policy.Open = (new PolicyQuestion(++_questions, message), reply);
            policy.Wake();
        }

        try
        {
            return await reply.Task.WaitAsync(cancellation);
        }
        finally
        {
            lock (_gate)
            {
                if (policy.Open?.Reply == reply)
                {
                    policy.Open = null;
                }
            }
        }
    }

    /// <summary>For the policy: waits for a question that has no reply yet.</summary>
    /// <returns>Null if none came in time.</returns>
    public async Task<PolicyQuestion?> NextAsync(string actor, string id, CancellationToken cancellation)
    {
        Attachment policy;
        Task woken;
        lock (_gate)
        {
            policy = RequireOwn(actor, id);
            policy.Listeners++;
            woken = policy.Open is null ? policy.Woken : Task.CompletedTask;
        }

        await woken.WaitAsync(LongestWait, clocks.Wall, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (_gate)
        {
            policy.Listeners--;
            return RequireOwn(actor, id).Open?.Question;
        }
    }

    /// <summary>A reply to a question that has been withdrawn is dropped.</summary>
    public void Reply(string actor, string id, long number, string reply)
    {
        lock (_gate)
        {
            var policy = RequireOwn(actor, id);
            if (policy.Open is { } open && open.Question.Number == number)
            {
                open.Reply.TrySetResult(reply);
                policy.Open = null;
            }
        }
    }

    private bool IsListening(Attachment policy) =>
        policy.Listeners > 0 || policy.Open is not null || clocks.Wall.GetElapsedTime(policy.HeardAt) <= EmsDesk.LeaseTime;

    private Attachment Require(string id) =>
        _attached?.Id == id ? _attached
        : _ended is { } ended && ended.Id == id ? throw new RefusedException(Refusal.Conflict, ended.Cause)
        : throw new RefusedException(Refusal.NotFound, "No such policy is attached. SCADA forgets one at a restart; attach it again.");

    /// <summary>It also renews the policy's lease.</summary>
    private Attachment RequireOwn(string actor, string id)
    {
        var policy = Require(id);
        if (policy.Actor != actor)
        {
            throw new RefusedException(Refusal.Forbidden, $"Only {policy.Actor}, who attached this policy, may speak for it.");
        }

        policy.HeardAt = clocks.Wall.GetTimestamp();
        return policy;
    }

    private void End(string cause)
    {
        if (_attached is { } policy)
        {
            _ended = (policy.Id, cause);
            policy.Open?.Reply.TrySetException(new RefusedException(Refusal.Conflict, cause));
            policy.Wake();
            _attached = null;
        }
    }

    private sealed class Attachment(string id, string name, string actor)
    {
        private TaskCompletionSource _wake = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public string Id => id;

        public string Name => name;

        public string Actor => actor;

        public long HeardAt { get; set; }

        /// <summary>Calls that are waiting for a question.</summary>
        public int Listeners { get; set; }

        public (PolicyQuestion Question, TaskCompletionSource<string> Reply)? Open { get; set; }

        public Task Woken => _wake.Task;

        public void Wake()
        {
            _wake.SetResult();
            _wake = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
