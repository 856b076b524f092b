using System.Globalization;
using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>What makes a disturbance sound for a case, whatever the grid's state.</summary>
internal static class DisturbanceRules
{
    public const double LongestMinutes = 10 * 366 * 24 * 60;
    private const double LargestStepMw = 1e6;
    private const double LargestMeterError = 1e6;

    /// <returns>The field at fault, named as in a scenario file, and the cause; null if there is none.</returns>
    public static (string Field, string Cause)? Fault(GridCase grid, Disturbance disturbance)
    {
        var (type, target, size, minutes) = disturbance;
        var (isKnown, quoted, branches) = (IndexOf(grid, disturbance) >= 0, Spelling.Quote(target), grid.Network.Branches.Count);
        return type switch
        {
            _ when !Enum.IsDefined(type) => ("kind", "the kind of disturbance is not known"),
            _ when minutes is not (>= 0 and <= LongestMinutes) =>
                ("duration_minutes", Invariant($"{minutes} minutes is not from 0 to ten years")),
            _ when !double.IsFinite(size) => ("size", "the size is not a finite number"),
            DisturbanceType.UnitTrip when !isKnown && !Means(target, Disturbance.LargestUnit) =>
                ("target", $"{quoted} is not a unit's id or \"{Disturbance.LargestUnit}\""),
            DisturbanceType.LineTrip when !isKnown && !Means(target, Disturbance.MostLoadedLine) =>
                ("target", Invariant($"{quoted} is not a branch from 1 to {branches} or \"{Disturbance.MostLoadedLine}\"")),
            DisturbanceType.StoreTrip when !isKnown => ("target", $"{quoted} is not a store's id"),
            DisturbanceType.WindCollapse when !isKnown && target.Length > 0 => ("target", $"{quoted} is not a farm's id"),
            DisturbanceType.WindCollapse when size is not (> 0 and <= 1) =>
                ("size", Invariant($"the share of wind lost must be above 0 and at most 1, not {size}")),
            DisturbanceType.LoadStep when !isKnown && target.Length > 0 => ("target", $"{quoted} is not the id of a connected bus"),
            DisturbanceType.LoadStep when size == 0 => ("size", "a load step needs a size in MW, other than 0"),
            DisturbanceType.LoadStep when Math.Abs(size) > LargestStepMw => ("size", Invariant($"{size} MW is too large for a load step")),
            DisturbanceType.RtuOutage when target.Length == 0 => ("target", "an RTU outage needs the RTU's name"),
            _ when SpoilsMeter(type) => MeterFault(grid, disturbance),
            _ => null,
        };
    }

    public static bool SpoilsMeter(DisturbanceType type) =>
        type is DisturbanceType.MeterStuck or DisturbanceType.MeterScaled or DisturbanceType.MeterOffset
            or DisturbanceType.BreakerMisreport;

    /// <summary>The element that the target names; -1 if it names none.</summary>
    public static int IndexOf(GridCase grid, Disturbance disturbance)
    {
        var (network, target) = (grid.Network, disturbance.Target);
        var isNumber = int.TryParse(target, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number);
        return disturbance.Type switch
        {
            DisturbanceType.UnitTrip => grid.Units.Select(unit => unit.Id).ToList().IndexOf(target),
            DisturbanceType.StoreTrip => grid.Stores.Select(store => store.Id).ToList().IndexOf(target),
            DisturbanceType.WindCollapse => grid.Farms.Select(farm => farm.Id).ToList().IndexOf(target),
            DisturbanceType.LineTrip when isNumber && number >= 1 && number <= network.Branches.Count => number - 1,
            DisturbanceType.LoadStep when isNumber && network.HasBus(number)
                && network.Buses[network.IndexOf(number)].Type != BusType.Isolated => network.IndexOf(number),
            _ => -1,
        };
    }

    private static (string Field, string Cause)? MeterFault(GridCase grid, Disturbance disturbance)
    {
        var (type, target, size, _) = disturbance;
        var kind = MeterFaults.MeterOf(grid, disturbance)?.Kind;
        return type switch
        {
            DisturbanceType.BreakerMisreport when kind != MeterKind.BranchBreaker =>
                ("target", Invariant($"{Spelling.Quote(target)} is not a branch from 1 to {grid.Network.Branches.Count}")),
            _ when kind is null =>
                ("target", $"{Spelling.Quote(target)} is not the tag of a simulated meter of power or voltage, such as branch.1.p_mw"),
            DisturbanceType.MeterScaled or DisturbanceType.MeterOffset when kind == MeterKind.BranchBreaker =>
                ("kind", "a breaker's contact has no scale or offset; use meter-stuck or breaker-misreport"),
            DisturbanceType.MeterScaled when size == 1 => ("size", "a factor of 1 is no fault; -1 swaps the sign"),
            DisturbanceType.MeterOffset when size == 0 => ("size", "an offset needs a size in the meter's unit, other than 0"),
            _ when Math.Abs(size) > LargestMeterError => ("size", Invariant($"{size} is too large for a meter's fault")),
            _ => null,
        };
    }

    private static bool Means(string target, string keyword) =>
        target.Replace('_', '-').Replace(' ', '-').Equals(keyword, StringComparison.OrdinalIgnoreCase);
}
