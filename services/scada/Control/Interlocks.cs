using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Control;

/// <summary>The checks that a command must pass before it leaves SCADA.</summary>
internal sealed class Interlocks(GridCase grid, PointTable points, LinkTable links, Restrictions restrictions)
{
    /// <summary>Allows for a solver's rounding at a limit.</summary>
    private const double ToleranceMw = 1e-3;

    private readonly Dictionary<string, (double Min, double Max)> _ranges = new(
    [
        .. grid.Units.Select(unit => KeyValuePair.Create(Tags.UnitSetPointMw(unit.Id), (unit.MinMw, unit.MaxMw))),
        .. grid.Farms.Select(farm => KeyValuePair.Create(Tags.FarmCapMw(farm.Id), (0.0, farm.CapacityMw))),
        .. grid.Network.Buses.Select(bus => KeyValuePair.Create(Tags.BusShedSetPointMw(bus.Id), (0.0, double.PositiveInfinity))),
    ]);

    /// <summary>The values that an operator may send; null for a control that the case does not know.</summary>
    public (double Min, double Max)? RangeOf(string tag) => _ranges.TryGetValue(tag, out var range) ? range : null;

    /// <returns>Why the command may not go, or null.</returns>
    public RefusedException? Check(string tag, double value, bool isEms)
    {
        if (points.Find(tag) is not { IsControl: true, IsRetired: false } point)
        {
            return new RefusedException(Refusal.NotFound, $"There is no control '{tag}'.");
        }

        return CheckValue(point, value, isEms) is { } fault ? new RefusedException(Refusal.Invalid, fault)
            : CheckAuthority(Restrictions.ElementOf(tag), isEms) is { } bar ? new RefusedException(Refusal.Conflict, bar)
            : links.Get(point.Link).IsLive ? null
            : new RefusedException(Refusal.Unavailable, $"Link {point.Link} is not up.");
    }

    private string? CheckValue(PointState point, double value, bool isEms)
    {
        if (point.Kind == PointKind.Switch)
        {
            return value is 0 or 1 ? null : $"{point.Tag} takes 0 or 1.";
        }

        var (min, max) = RangeOf(point.Tag) ?? (float.MinValue, float.MaxValue);

        // The EMS leads a unit through its start and stop, which lie below its minimum.
        min = isEms ? Math.Min(min, 0) : min;
        return double.IsFinite(value) && value >= min - ToleranceMw && value <= max + ToleranceMw ? null
            : double.IsFinite(max) ? Invariant($"{point.Tag} takes {min:G6} to {max:G6} {point.Unit}, not {value:G6}.")
            : Invariant($"{point.Tag} takes {min:G6} {point.Unit} or more, not {value:G6}.");
    }

    private string? CheckAuthority(string element, bool isEms) => restrictions.Of(element) switch
    {
        { DoNotOperate: { } note, TaggedBy: var who } => $"{element} is tagged do-not-operate by {who}: {note}",
        { IsManual: true } when isEms => $"{element} is under manual control.",
        { IsManual: false } when !isEms && Restrictions.IsDispatched(element) =>
            $"{element} is under the EMS's control; switch it to manual first.",
        _ => null,
    };
}
