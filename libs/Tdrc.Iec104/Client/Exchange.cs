namespace Tdrc.Iec104;

/// <summary>One request of the controlling station, and the replies that mirror it. A reply of null means that none will come.</summary>
internal sealed class Exchange(Asdu request, Func<bool>? mayLeave = null)
{
    private readonly TaskCompletionSource<Asdu?> _confirmation = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Asdu?> _termination = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isAnswered;
    private bool _isOver;

    /// <summary>It may be replaced until it has been sent.</summary>
    public Asdu Request { get; set; } = request;

    public bool WasSent { get; private set; }

    /// <summary>Whether a confirmation or a termination may still come.</summary>
    public bool IsOwedMore => WasSent && !_isOver;

    /// <summary>When the wait for its replies ended, on the connection's clock.</summary>
    public TimeSpan? GivenUpAt { get; set; }

    public Task<Asdu?> Confirmation => _confirmation.Task;

    public Task<Asdu?> Termination => _termination.Task;

    private InformationObject Sent => Request.Objects[0];

    public bool TryLeave()
    {
        WasSent = !Confirmation.IsCompleted && mayLeave?.Invoke() != false;
        if (!WasSent)
        {
            End();
        }

        return WasSent;
    }

    /// <summary>Whether the station owes this exchange such a reply, whatever its value. It may owe one after the wait has ended.</summary>
    public bool IsOwed(Asdu reply)
    {
        if (!IsOwedMore || reply.Type != Request.Type || reply.CommonAddress != Request.CommonAddress || reply.Objects is not [var echo])
        {
            return false;
        }

        // A refusal may come with its element cleared.
        var fitsSelection = echo.IsSelect == Sent.IsSelect || (reply.IsRefusal && Sent.IsSelect);
        if (echo.Address != Sent.Address || !fitsSelection)
        {
            return false;
        }

        return reply.Cause switch
        {
            Cause.ActivationTermination => true,
            Cause.ActivationConfirmation => !_isAnswered,
            Cause.DeactivationConfirmation => false,
            _ => !_isAnswered && reply.IsRefusal,
        };
    }

    /// <summary>How far a reply's value lies from the request's; null unless it is that value or a rounding of it.</summary>
    public double? DistanceTo(Asdu reply)
    {
        var echo = reply.Objects[0];
        var sent = Request.Type.Nearest(Sent.Value);
        var isSetPoint = Request.Type.Untimed() >= TypeId.NormalisedSetPoint;
        var mayBeCleared = isSetPoint && reply.IsRefusal && echo.Value == 0;
        var isEcho = !mayBeCleared && echo.IsSelect == Sent.IsSelect && Rounding.Explains(Request.Type, sent, echo.Value);
        return isEcho ? Math.Abs(echo.Value - sent) : null;
    }

    public void Take(Asdu reply)
    {
        var isTermination = reply.Cause == Cause.ActivationTermination;
        _isAnswered = true;
        _isOver = isTermination || reply.IsRefusal || Sent.IsSelect;

        // Some stations terminate without confirming first.
        _confirmation.TrySetResult(reply);
        if (isTermination)
        {
            _termination.TrySetResult(reply);
        }
    }

    /// <summary>Ends the wait without a verdict: a reply has come that may have been this exchange's.</summary>
    public void TakeDoubtfulReply()
    {
        _isAnswered = true;
        End();
    }

    public void End()
    {
        _confirmation.TrySetResult(null);
        _termination.TrySetResult(null);
    }
}
