namespace Tdrc.Iec104;

internal enum LinkRole
{
    Controlling,
    Controlled,
}

internal enum Transfer
{
    Stopped,
    Starting,
    Started,
    Stopping,
}

/// <summary>
/// One connection's counters, windows and timers, with no I/O. Times are monotonic and count from the connection's start.
/// A <see cref="ProtocolException"/> from any method means: close.
/// </summary>
internal sealed class LinkState(LinkRole role, LinkParameters parameters)
{
    public const int Modulus = 32768;
    private const int MostOwed = 1000;

    private readonly Queue<TimeSpan> _outstandingSince = new();
    private readonly Queue<LinkFunction> _owed = new();
    private int _nextToSend;
    private int _nextToReceive;
    private bool _hasReceivedInformation;

    // Of the frames received, those that the application has released may be acknowledged, and those announced have been.
    private int _released;
    private int _announced;
    private TimeSpan _unannouncedSince;
    private TimeSpan _lastHeard;
    private TimeSpan? _testSince;
    private TimeSpan _transferActSince;

    public Transfer Transfer { get; private set; }

    public bool CanSend => Transfer == Transfer.Started && _owed.Count == 0 && _outstandingSince.Count < parameters.K;

    /// <returns>How many of our I-frames this frame newly acknowledges.</returns>
    public int Receive(Frame frame, TimeSpan now)
    {
        _lastHeard = now;
        if (frame.Format == FrameFormat.Unnumbered)
        {
            ReceiveFunction(frame.Function);
            return 0;
        }

        if (role == LinkRole.Controlled && Transfer != Transfer.Started && !AwaitsAcknowledgement(frame))
        {
            throw new ProtocolException($"an {frame.Format} frame came while data transfer was stopped");
        }

        if (frame.Format == FrameFormat.Information)
        {
            TakeFirstNumber(frame);
            if (frame.SendNumber != _nextToReceive)
            {
                throw new ProtocolException($"N(S) is {frame.SendNumber} where {_nextToReceive} was due");
            }

            _unannouncedSince = _announced == _nextToReceive ? now : _unannouncedSince;
            _nextToReceive = Add(_nextToReceive, 1);
        }

        return TakeAcknowledgement(frame.ReceiveNumber);
    }

    /// <summary>The application has dealt with this many more received I-frames.</summary>
    public void Release(int frames) => _released = Add(_released, frames);

    /// <summary>The controlling station's STARTDT or STOPDT.</summary>
    public void RequestTransfer(bool start, TimeSpan now)
    {
        Transfer = start ? Transfer.Starting : Transfer.Stopping;
        _transferActSince = now;
        Owe(start ? LinkFunction.StartAct : LinkFunction.StopAct);
    }

    /// <summary>Another connection of the redundancy group has been started.</summary>
    public void StandBy() => Transfer = Transfer == Transfer.Started ? Transfer.Stopped : Transfer;

    /// <summary>Numbers the next I-frame, where <see cref="CanSend"/> allows one.</summary>
    public Frame SendInformation(TimeSpan now)
    {
        var frame = new Frame(FrameFormat.Information, _nextToSend, _announced = _released);
        _nextToSend = Add(_nextToSend, 1);
        _outstandingSince.Enqueue(now);
        return frame;
    }

    /// <summary>The next S- or U-frame that is due.</summary>
    public Frame? SendControl(TimeSpan now)
    {
        var unannounced = Distance(_announced, _released);
        var isDue = Distance(_announced, _nextToReceive) >= parameters.W || now - _unannouncedSince >= parameters.T2;
        if (unannounced > 0 && (Transfer == Transfer.Stopping || (isDue && _owed.Count == 0)))
        {
            return new Frame(FrameFormat.Supervisory, ReceiveNumber: _announced = _released);
        }

        if (_owed.TryDequeue(out var function))
        {
            return new Frame(FrameFormat.Unnumbered, Function: function);
        }

        if (role == LinkRole.Controlled && Transfer == Transfer.Stopping && _outstandingSince.Count == 0 && _announced == _nextToReceive)
        {
            Transfer = Transfer.Stopped;
            return new Frame(FrameFormat.Unnumbered, Function: LinkFunction.StopCon);
        }

        return null;
    }

    public void Tick(TimeSpan now)
    {
        var awaitsTransfer = role == LinkRole.Controlling && Transfer is Transfer.Starting or Transfer.Stopping;
        var overdue =
            _outstandingSince.TryPeek(out var oldest) && now - oldest >= parameters.T1 ? "an I-frame"
            : now - _testSince >= parameters.T1 ? "TESTFR"
            : awaitsTransfer && now - _transferActSince >= parameters.T1 ? (Transfer == Transfer.Starting ? "STARTDT" : "STOPDT")
            : null;
        if (overdue is not null)
        {
            throw new ProtocolException($"no answer to {overdue} within t1");
        }

        if (_testSince is null && now - _lastHeard >= parameters.T3)
        {
            _testSince = now;
            Owe(LinkFunction.TestAct);
        }
    }

    private static int Add(int number, int steps) => (number + steps) & (Modulus - 1);

    private static int Distance(int from, int to) => Add(to, -from);

    private void TakeFirstNumber(Frame frame)
    {
        if (!_hasReceivedInformation && frame.SendNumber == 1)
        {
            if (!parameters.FirstFrameMayBeOne)
            {
                throw new ProtocolException("N(S) is 1 where 0 was due; if the peer always counts from 1, set its first frame to 1");
            }

            _nextToReceive = _released = _announced = 1;
        }

        _hasReceivedInformation = true;
    }

    private bool AwaitsAcknowledgement(Frame frame) =>
        frame.Format == FrameFormat.Supervisory && (Transfer == Transfer.Stopping || _outstandingSince.Count > 0);

    private int TakeAcknowledgement(int receiveNumber)
    {
        var oldest = Add(_nextToSend, -_outstandingSince.Count);
        var frames = Distance(oldest, receiveNumber);
        if (frames > _outstandingSince.Count)
        {
            throw new ProtocolException($"N(R) is {receiveNumber} where {oldest} to {_nextToSend} was due");
        }

        for (var frame = 0; frame < frames; frame++)
        {
            _outstandingSince.Dequeue();
        }

        return frames;
    }

    private void ReceiveFunction(LinkFunction function)
    {
        switch (function, role)
        {
            case (LinkFunction.TestAct, _):
                Owe(LinkFunction.TestCon);
                break;
            case (LinkFunction.TestCon, _):
                _testSince = null;
                break;
            case (LinkFunction.StartAct, LinkRole.Controlled):
                Transfer = Transfer.Started;
                Owe(LinkFunction.StartCon);
                break;
            case (LinkFunction.StopAct, LinkRole.Controlled):
                Transfer = Transfer.Stopping;
                break;
            case (LinkFunction.StartCon, LinkRole.Controlling):
                Transfer = Transfer == Transfer.Starting ? Transfer.Started : Transfer;
                break;
            case (LinkFunction.StopCon, LinkRole.Controlling):
                Transfer = Transfer == Transfer.Stopping ? Transfer.Stopped : Transfer;
                break;
            default:
                throw new ProtocolException($"{function} came from the wrong end of the link");
        }
    }

    private void Owe(LinkFunction function)
    {
        if (_owed.Count >= MostOwed)
        {
            throw new ProtocolException("the peer sends U-frames faster than it reads their answers");
        }

        _owed.Enqueue(function);
    }
}
