using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Control;

/// <summary>The checks that a command must pass before it leaves SCADA.</summary>
internal sealed class Interlocks(GridCase grid, PointTable points, LinkTable links, Restrictions restrictions)
{
    /// <summary>Allows for a solver's rounding at a limit.</summary>
    private const double Tolerance = 1e-3;

    private readonly Dictionary<string, (double Min, double Max)> _ranges = new(
    [
        .. grid.Plants.Select(plant => KeyValuePair.Create(
            plant.Kind == Plant.Farm ? Tags.FarmCapMw(plant.Id) : $"{plant.Element}.{Quantity.SetPointMw}", (plant.LeastMw, plant.MostMw))),
        .. grid.Plants.Select(plant => KeyValuePair.Create($"{plant.Element}.{Quantity.VoltageSetPointPu}", grid.VoltageRangePu(plant))),
        .. grid.Network.Buses.Select(bus => KeyValuePair.Create(Tags.BusShedSetPointMw(bus.Id), (0.0, double.PositiveInfinity))),
    ]);

    /// <summary>The values that an operator may send; null for a control that the case does not know.</summary>
    public (double Min, double Max)? RangeOf(string tag) => _ranges.TryGetValue(tag, out var range) ? range : null;

    /// <returns>Why the command may not go, or null.</returns>
    public RefusedException? Check(string tag, double value, string issuer)
    {
        if (points.Find(tag) is not { IsControl: true, IsRetired: false } point)
        {
            return new RefusedException(Refusal.NotFound, $"There is no control '{tag}'.");
        }

        return CheckValue(point, value, issuer == CommandSender.Ems) is { } fault ? new RefusedException(Refusal.Invalid, fault)
            : CheckAuthority(tag, issuer) is { } bar ? new RefusedException(Refusal.Conflict, bar)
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
        if (isEms && !point.Tag.EndsWith("_pu", StringComparison.Ordinal))
        {
            min = Math.Min(min, 0);
        }

        return double.IsFinite(value) && value >= min - Tolerance && value <= max + Tolerance ? null
            : double.IsFinite(max) ? Invariant($"{point.Tag} takes {min:G6} to {max:G6} {point.Unit}, not {value:G6}.")
            : Invariant($"{point.Tag} takes {min:G6} {point.Unit} or more, not {value:G6}.");
    }

    private string? CheckAuthority(string tag, string issuer)
    {
        var element = Restrictions.ElementOf(tag);
        var isEms = issuer == CommandSender.Ems;
        return restrictions.Of(element) switch
        {
            { DoNotOperate: { } note, TaggedBy: var who } => $"{element} is tagged do-not-operate by {who}: {note}",
            _ when AgcSwitch.Owns(tag) =>
                issuer == AgcSwitch.Issuer ? null : $"{tag} follows the mode; switch {element} to manual, or to the EMS.",
            { IsManual: true } when isEms => $"{element} is under manual control.",
            { IsManual: false } when !isEms && Restrictions.IsDispatched(element) =>
                $"{element} is under the EMS's control; switch it to manual first.",
            _ => null,
        };
    }
}
