using Tdrc.Cases;
using Tdrc.Gateway.Points;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

/// <summary>The gateway's points, read straight from the simulator. Those of an RTU in an outage are stale, and refuse commands.</summary>
internal sealed class DirectScada
{
    private readonly SimulatedField _field;
    private readonly (Measurement Point, Sample Last)[] _measurements;
    private readonly Dictionary<string, Control> _controls;

    public DirectScada(GridCase grid, SimulatedField field)
    {
        _field = field;
        var (points, reading) = (PointMap.Of(grid), field.Simulator.Measure());
        _measurements = [.. points.OfType<Measurement>().Select(point => (point, Measured(point, reading)))];
        _controls = points.OfType<Control>().ToDictionary(control => control.Tag);
    }

    public Snapshot Snapshot()
    {
        var reading = _field.Simulator.Measure();
        foreach (ref var entry in _measurements.AsSpan())
        {
            entry.Last = _field.IsReachable(entry.Point.Bus) ? Measured(entry.Point, reading)
                : new Sample(entry.Last) { Quality = (uint)QualityFlag.Stale };
        }

        return new Snapshot
        {
            TimeMs = reading.Time.ToUnixTimeMilliseconds(),
            Values = { _measurements.Select(entry => entry.Last.Clone()) }
        };
    }

    /// <returns>Null if the command was carried out, or else the reason.</returns>
    public string? Operate(Command command)
    {
        var control = _controls[command.Tag];
        return _field.IsReachable(control.Bus)
            ? _field.Simulator.Apply(new GridControl(control.Kind, control.Index, command.Value))
            : "the link is down";
    }

    private static Sample Measured(Measurement point, GridReading reading) => new()
    {
        Tag = point.Tag,
        // On the wire a breaker is 1 when open and 2 when closed.
        Value = point.Read(reading) - (point.Type == Iec104.TypeId.TimedDoublePoint ? 1 : 0),
        TimeMs = reading.Time.ToUnixTimeMilliseconds(),
        Quality = (uint)(point.NeedsAcSolution && !reading.VoltagesValid ? QualityFlag.Invalid : QualityFlag.Good),
    };
}
