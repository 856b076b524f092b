namespace Tdrc.Iec104;

/// <summary>One request of the controlling station, and the replies that mirror it. A reply of null means that none will come.</summary>
internal sealed class Exchange(Asdu request, Func<bool>? mayLeave = null)
{
    private readonly TaskCompletionSource<Asdu?> _confirmation = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Asdu?> _termination = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Asdu Request => request;

    public bool WasSent { get; private set; }

    public Task<Asdu?> Confirmation => _confirmation.Task;

    public Task<Asdu?> Termination => _termination.Task;

    public bool TryLeave()
    {
        WasSent = !Confirmation.IsCompleted && mayLeave?.Invoke() != false;
        if (!WasSent)
        {
            End();
        }

        return WasSent;
    }

    /// <summary>Takes a reply if it is the one that this exchange waits for.</summary>
    public bool TryTake(Asdu reply)
    {
        if (!WasSent || reply.Type != request.Type || reply.CommonAddress != request.CommonAddress || reply.Objects is not [var echo])
        {
            return false;
        }

        var sent = request.Objects[0];
        if (echo.Address != sent.Address || echo.IsSelect != sent.IsSelect || echo.Value != request.Type.Nearest(sent.Value))
        {
            return false;
        }

        if (reply.Cause == Cause.ActivationTermination)
        {
            // Some stations terminate without confirming first.
            _confirmation.TrySetResult(reply);
            return _termination.TrySetResult(reply);
        }

        return (reply.Cause == Cause.ActivationConfirmation || reply.IsRefusal) && _confirmation.TrySetResult(reply);
    }

    public void End()
    {
        _confirmation.TrySetResult(null);
        _termination.TrySetResult(null);
    }
}
