namespace Tdrc.Iec104;

/// <summary>The controlled station's end of a connection: it decides what is sent next, and keeps reports until acknowledged.</summary>
internal sealed class StationConnection(
    Stream stream, IReadOnlyList<Station> stations, GroupState group, ServerOptions options, string peer)
    : Connection(stream, LinkRole.Controlled, options.Link, options.Timers, group.Gate)
{
    private const int MostWaitingReplies = 10_000;

    private readonly RequestHandler _requests = new(stations, group.Settings, options, peer);
    private readonly Queue<Asdu> _replies = new();
    private readonly Queue<IEnumerator<Asdu>> _interrogations = new();

    // One entry for each unacknowledged I-frame: its reports, or null for a reply, which is not worth sending again.
    private Queue<Asdu?> _outstanding = new();

    public int UnacknowledgedReports => _outstanding.Sum(asdu => asdu?.Objects.Count ?? 0);

    public bool IsStarted => Link.Transfer == Transfer.Started;

    /// <summary>Hands the group's reports back, for the connection that is started next.</summary>
    public void StandBy()
    {
        Link.StandBy();
        group.Queue.GiveBack(_outstanding.OfType<Asdu>());
        _outstanding = new Queue<Asdu?>(new Asdu?[_outstanding.Count]);
        _replies.Clear();
        _interrogations.Clear();
        group.Active = group.Active == this ? null : group.Active;
    }

    protected override void OnTransferChanged()
    {
        if (!IsStarted || group.Active == this)
        {
            return;
        }

        group.Active?.StandBy();
        group.Active = this;
        foreach (var station in group.OwesEndOfInitialisation ? stations : [])
        {
            _replies.Enqueue(new Asdu(TypeId.EndOfInitialisation, Cause.Initialised, station.CommonAddress, [new(0)]));
        }

        group.OwesEndOfInitialisation = false;
    }

    protected override void OnAcknowledged(int frames)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            _outstanding.Dequeue();
        }
    }

    protected override Asdu? TakeNext()
    {
        var (asdu, isReport) =
            _replies.TryDequeue(out var reply) ? (reply, false)
            : group.Queue.TakeUrgent() is { } events ? (events, true)
            : NextInterrogated() is { } answer ? (answer, false)
            : (group.Queue.TakeMeasurands(), true);
        if (asdu is not null)
        {
            _outstanding.Enqueue(isReport ? asdu : null);
        }

        return asdu;
    }

    protected override ValueTask ReceiveAsync(Asdu? asdu, CancellationToken cancellation)
    {
        var answer = asdu is null ? new Answer([]) : _requests.Handle(asdu);
        lock (Gate)
        {
            Link.Release(1);
            if (_replies.Count + _interrogations.Count >= MostWaitingReplies)
            {
                throw new ProtocolException("the master sends requests faster than it takes their replies");
            }

            if (answer.IsLong)
            {
                _interrogations.Enqueue(answer.Replies.GetEnumerator());
            }
            else
            {
                foreach (var reply in answer.Replies)
                {
                    _replies.Enqueue(reply);
                }
            }
        }

        return ValueTask.CompletedTask;
    }

    protected override void Log(string message) => options.Log?.Invoke($"{peer}: {message}");

    private Asdu? NextInterrogated()
    {
        while (_interrogations.TryPeek(out var running))
        {
            if (running.MoveNext())
            {
                return running.Current;
            }

            _interrogations.Dequeue().Dispose();
        }

        return null;
    }
}
