namespace Tdrc.PowerFlow;

internal enum IslandState
{
    /// <summary>Nothing tells of a voltage there. It is taken to be dead.</summary>
    Unknown,
    Dead,
    Live,
}

/// <summary>Which islands have a voltage, by their measurements.</summary>
internal sealed class Energisation
{
    private readonly Islands _islands;
    private readonly IslandState[] _states;

    public Energisation(MeasurementModel model, Row[] rows)
    {
        _islands = model.Islands;
        var signs = new Signs[_islands.Count];
        foreach (ref var row in rows.AsSpan())
        {
            var island = _islands.IslandOf(model.Sites.BusOf(row.Site));
            if (island != Islands.None && !row.IsRejected)
            {
                signs[island].Add(row, model.Sites.IsVoltage(row.Site));
            }
        }

        _states = Array.ConvertAll(signs, island => island.State);
    }

    public IslandState Of(int bus) => _islands.IslandOf(bus) is var island and not Islands.None ? _states[island] : IslandState.Dead;

    private struct Signs
    {
        private int _liveMeters;
        private bool _hasDeadVoltage;
        private bool _hasVoltageForecast;

        // One meter that shows life does not outweigh one that shows no voltage, but two do.
        public readonly IslandState State =>
            _hasDeadVoltage && _liveMeters < 2 ? IslandState.Dead
            : _liveMeters > 0 || _hasVoltageForecast ? IslandState.Live
            : IslandState.Unknown;

        public void Add(in Row row, bool isVoltage)
        {
            if (!row.IsMeter)
            {
                _hasVoltageForecast |= isVoltage;
            }
            else if (isVoltage && Math.Abs(row.Value) < Row.DeadPu)
            {
                _hasDeadVoltage = true;
            }
            else if (isVoltage || row.ShowsPower)
            {
                _liveMeters++;
            }
        }
    }
}
