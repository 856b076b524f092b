namespace Tdrc.Iec104;

/// <param name="IsLong">The replies are made as they are sent, and give way to events.</param>
internal sealed record Answer(IEnumerable<Asdu> Replies, bool IsLong = false);

/// <summary>Answers one connection's requests.</summary>
internal sealed class RequestHandler(IReadOnlyList<Station> stations, RedundancyGroup group, ServerOptions options, string peer)
{
    private const int AllCounters = 5;
    private const int GeneralReset = 1;
    private const int RemoteReset = 2;

    private readonly CommandHandler _commands = new(group, options, peer);

    public Answer Handle(Asdu request)
    {
        var type = request.Type;
        var mayBroadcast =
            type is TypeId.Interrogation or TypeId.CounterInterrogation or TypeId.ClockSynchronisation or TypeId.ResetProcess;
        var isBroadcast = mayBroadcast && request.CommonAddress == Asdu.Broadcast;
        Station[] addressed = [.. stations.Where(station => isBroadcast || station.CommonAddress == request.CommonAddress)];
        Cause? rejection =
            !mayBroadcast && !type.IsControl() && type is not (TypeId.Read or TypeId.Test) ? Cause.UnknownType
            : !FitsType(request.Cause, type) ? Cause.UnknownCause
            : addressed.Length == 0 ? Cause.UnknownCommonAddress
            : request.Objects is not [var item] || (item.Address != 0 && !type.IsControl() && type != TypeId.Read)
                ? Cause.UnknownObjectAddress
            : null;
        if (rejection is { } cause)
        {
            return new Answer([request.Mirror(cause, negative: true)]);
        }

        // Each station answers a broadcast under its own address.
        IEnumerable<Asdu>[] replies =
        [
            .. addressed.Select(station => Handle(station, request with { CommonAddress = station.CommonAddress })),
        ];
        return new Answer(
            replies.SelectMany(own => own).Select(reply => reply with { Originator = request.Originator }),
            IsLong: type is TypeId.Interrogation or TypeId.CounterInterrogation);
    }

    private static bool FitsType(Cause cause, TypeId type) =>
        type == TypeId.Read ? cause == Cause.Request : cause == Cause.Activation || (cause == Cause.Deactivation && type.IsControl());

    private static Asdu Confirmation(Asdu request, bool accepted = true) =>
        request.Mirror(Cause.ActivationConfirmation, negative: !accepted);

    private static IEnumerable<Asdu> Framed(Asdu request, IEnumerable<Asdu> data) =>
        data.Prepend(Confirmation(request)).Append(request.Mirror(Cause.ActivationTermination));

    private IEnumerable<Asdu> Handle(Station station, Asdu request)
    {
        var item = request.Objects[0];
        var mayChange = group.MayControl && !request.IsTest;
        switch (request.Type)
        {
            case TypeId.Interrogation:
                var number = (int)item.Value - (int)Cause.Interrogated;
                return number is >= 0 and <= 16 ? Framed(request, station.Interrogate(number)) : [Confirmation(request, false)];
            case TypeId.CounterInterrogation:
                return Counters(station, request, mayChange);
            case TypeId.Read:
                return [station.Read(item.Address) ?? request.Mirror(Cause.UnknownObjectAddress, negative: true)];
            case TypeId.ClockSynchronisation:
                var isValid = !item.TimeQuality.HasFlag(TimeQuality.Invalid);
                return [Confirmation(request, mayChange && isValid && item.Time is { } time && station.SetClock?.Invoke(time) == true)];
            case TypeId.ResetProcess when mayChange && item.Value == GeneralReset:
                _commands.DropSelections(station);
                var initialised = new Asdu(TypeId.EndOfInitialisation, Cause.Initialised, station.CommonAddress, [new(0, RemoteReset)]);
                return [Confirmation(request), initialised];
            case TypeId.ResetProcess:
                // The other kind of reset would throw away events that no master has stored.
                return [Confirmation(request, false)];
            case TypeId.Test:
                return [Confirmation(request)];
            default:
                return _commands.Handle(station, request);
        }
    }

    private static IEnumerable<Asdu> Counters(Station station, Asdu request, bool mayChange)
    {
        // The top two bits: 0 read, 1 freeze, 2 freeze and reset, 3 reset.
        var (action, number) = Math.DivRem((int)request.Objects[0].Value, 64);
        if (number is < 1 or > AllCounters || (action != 0 && !mayChange))
        {
            return [Confirmation(request, false)];
        }

        station.AdjustCounters(number % AllCounters, freeze: action is 1 or 2, reset: action is 2 or 3);
        return Framed(request, action == 0 ? station.ReadCounters(number % AllCounters) : []);
    }
}
