namespace Tdrc.Iec104;

/// <summary>Direct and select-before-operate commands. A selection belongs to its connection and serves one execution.</summary>
internal sealed class CommandHandler(RedundancyGroup group, ServerOptions options, string peer)
{
    private readonly Dictionary<(Station Station, int Address), (InformationObject Command, long At)> _selections = [];

    public Asdu[] Handle(Station station, Asdu request)
    {
        var command = request.Objects[0];
        if (station.FindControl(command.Address) is not { } control || control.Type.Untimed() != request.Type.Untimed())
        {
            return [request.Mirror(Cause.UnknownObjectAddress, negative: true)];
        }

        var wasSelected = _selections.Remove((station, command.Address), out var selection);
        if (request.Cause == Cause.Deactivation)
        {
            return [request.Mirror(Cause.DeactivationConfirmation, negative: !wasSelected)];
        }

        var refusal = Refusal(station, request);
        if (refusal is null && command.IsSelect)
        {
            _selections[(station, command.Address)] = (command, options.Timers.GetTimestamp());
            return [request.Mirror(Cause.ActivationConfirmation)];
        }

        refusal ??= wasSelected ? Mismatch(selection, command) : control.NeedsSelection ? "it was not selected" : null;

        // The test bit asks for the answer without the effect.
        refusal ??= request.IsTest ? null : control.Operate(command);
        if (refusal is null)
        {
            return [request.Mirror(Cause.ActivationConfirmation), request.Mirror(Cause.ActivationTermination)];
        }

        options.Log?.Invoke($"{peer}: refused a command to {station.CommonAddress}/{command.Address}: {refusal}");
        return [request.Mirror(Cause.ActivationConfirmation, negative: true)];
    }

    public void DropSelections(Station station)
    {
        foreach (var key in _selections.Keys.Where(key => key.Station == station).ToList())
        {
            _selections.Remove(key);
        }
    }

    private string? Refusal(Station station, Asdu request)
    {
        var command = request.Objects[0];
        var isTwoWay = request.Type.Untimed() is TypeId.DoubleCommand or TypeId.StepCommand;
        var isTimely = !command.TimeQuality.HasFlag(TimeQuality.Invalid)
            && (station.Clock.GetUtcNow() - command.Time)?.Duration() <= options.CommandWindow;
        return !group.MayControl ? "this master may only read"
            : !double.IsFinite(command.Value) || (isTwoWay && command.Value is not (1 or 2)) ? "its value is not permitted"
            : request.Type.HasTime() && !isTimely ? "its time tag lies outside the acceptance window"
            : null;
    }

    private string? Mismatch((InformationObject Command, long At) selection, InformationObject command) =>
        options.Timers.GetElapsedTime(selection.At) > options.SelectionTimeout ? "its selection has expired"
        : (selection.Command.Value, selection.Command.Qualifier) != (command.Value, command.Qualifier) ? "it differs from its selection"
        : null;
}
