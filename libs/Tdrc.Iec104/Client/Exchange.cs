namespace Tdrc.Iec104;

/// <summary>One request of the controlling station, and the replies that mirror it. A reply of null means that none will come.</summary>
internal sealed class Exchange(Asdu request, Func<bool>? mayLeave = null)
{
    private readonly TaskCompletionSource<Asdu?> _confirmation = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Asdu?> _termination = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>It may be replaced until it has been sent.</summary>
    public Asdu Request { get; set; } = request;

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

    /// <summary>How far a reply's value lies from the request's; null if this exchange does not wait for that reply.</summary>
    public double? DistanceTo(Asdu reply)
    {
        if (!WasSent || reply.Type != Request.Type || reply.CommonAddress != Request.CommonAddress || reply.Objects is not [var echo])
        {
            return null;
        }

        var isAwaited = reply.Cause == Cause.ActivationTermination
            ? !Termination.IsCompleted
            : !Confirmation.IsCompleted && (reply.Cause == Cause.ActivationConfirmation || reply.IsRefusal);
        var sent = Request.Objects[0];
        var distance = Math.Abs(echo.Value - Request.Type.Nearest(sent.Value));
        var isEcho = echo.Address == sent.Address && echo.IsSelect == sent.IsSelect && distance <= Rounding(sent.Value);
        return isAwaited && isEcho ? distance : null;
    }

    public void Take(Asdu reply)
    {
        // Some stations terminate without confirming first.
        _confirmation.TrySetResult(reply);
        if (reply.Cause == Cause.ActivationTermination)
        {
            _termination.TrySetResult(reply);
        }
    }

    public void End()
    {
        _confirmation.TrySetResult(null);
        _termination.TrySetResult(null);
    }

    // A station may echo a set point as it keeps it: as a whole number, in eight bits, or to a few digits.
    private double Rounding(double value) => Request.Type.Untimed() switch
    {
        TypeId.NormalisedSetPoint => 1.0 / 128,
        TypeId.ScaledSetPoint or TypeId.ShortFloatSetPoint => Math.Max(1, 0.02 * Math.Abs(value)),
        _ => 0,
    };
}
