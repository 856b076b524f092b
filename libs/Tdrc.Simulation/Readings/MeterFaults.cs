using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>Meters that lie. They change what is read, and nothing in the grid.</summary>
internal static class MeterFaults
{
    /// <summary>The meter that a disturbance spoils; null if its target names none that is simulated.</summary>
    public static MeterId? MeterOf(GridCase grid, Disturbance disturbance)
    {
        var isNumber = disturbance.Type == DisturbanceType.BreakerMisreport && disturbance.Target.All(char.IsAsciiDigit);
        var meter = MeterId.Find(grid, isNumber ? $"branch.{disturbance.Target}.{Quantity.Breaker}" : disturbance.Target);
        return meter?.Kind == MeterKind.FarmMvar ? null : meter;
    }

    /// <summary>A new fault takes the place of any that the meter has.</summary>
    /// <returns>What happens, in words.</returns>
    public static string Begin(World world, Disturbance disturbance, MeterId meter, long until)
    {
        var size = disturbance.Type == DisturbanceType.MeterStuck ? ValueOf(Instruments.Measure(world), meter) : disturbance.Size;
        world.State.MeterFaults.RemoveAll(fault => fault.Meter == meter);
        world.State.MeterFaults.Add(new MeterFault(disturbance.Type, meter, size, until));
        var tag = meter.TagIn(world.Grid);
        return disturbance.Type switch
        {
            DisturbanceType.MeterStuck => Invariant($"meter {tag} sticks at {size:0.###}"),
            DisturbanceType.MeterScaled => Invariant($"meter {tag} reads {size:0.###} times its value"),
            DisturbanceType.MeterOffset => Invariant($"meter {tag} is off by {size:0.###}"),
            _ => $"{tag} reports the wrong state",
        };
    }

    public static GridReading Spoil(GridReading reading, MeterFault fault)
    {
        var sound = ValueOf(reading, fault.Meter);
        return With(reading, fault.Meter, fault.Type switch
        {
            DisturbanceType.MeterStuck => fault.Size,
            DisturbanceType.MeterScaled => sound * fault.Size,
            DisturbanceType.MeterOffset => sound + fault.Size,
            _ => 1 - sound,
        });
    }

    private static double ValueOf(GridReading reading, MeterId meter) => meter.Kind switch
    {
        MeterKind.BusVoltagePu => reading.Buses[meter.Index].VoltagePu,
        MeterKind.BusLoadMw => reading.Buses[meter.Index].LoadMw,
        MeterKind.BusLoadMvar => reading.Buses[meter.Index].LoadMvar,
        MeterKind.BranchMw => reading.Branches[meter.Index].Mw,
        MeterKind.BranchMvar => reading.Branches[meter.Index].Mvar,
        MeterKind.BranchBreaker => reading.Branches[meter.Index].Closed ? 1 : 0,
        MeterKind.UnitMw => reading.Units[meter.Index].Mw,
        MeterKind.UnitMvar => reading.Units[meter.Index].Mvar,
        MeterKind.StoreMw => reading.Stores[meter.Index].Mw,
        MeterKind.StoreMvar => reading.Stores[meter.Index].Mvar,
        _ => reading.Farms[meter.Index].Mw,
    };

    private static GridReading With(GridReading reading, MeterId meter, double value)
    {
        T[] Changed<T>(IReadOnlyList<T> items, Func<T, T> change) =>
            [.. items.Select((item, index) => index == meter.Index ? change(item) : item)];

        return meter.Kind switch
        {
            MeterKind.BusVoltagePu => reading with { Buses = Changed(reading.Buses, bus => bus with { VoltagePu = value }) },
            MeterKind.BusLoadMw => reading with { Buses = Changed(reading.Buses, bus => bus with { LoadMw = value }) },
            MeterKind.BusLoadMvar => reading with { Buses = Changed(reading.Buses, bus => bus with { LoadMvar = value }) },
            MeterKind.BranchMw => reading with { Branches = Changed(reading.Branches, branch => branch with { Mw = value }) },
            MeterKind.BranchMvar => reading with { Branches = Changed(reading.Branches, branch => branch with { Mvar = value }) },
            MeterKind.BranchBreaker =>
                reading with { Branches = Changed(reading.Branches, branch => branch with { Closed = value == 1 }) },
            MeterKind.UnitMw => reading with { Units = Changed(reading.Units, unit => unit with { Mw = value }) },
            MeterKind.UnitMvar => reading with { Units = Changed(reading.Units, unit => unit with { Mvar = value }) },
            MeterKind.StoreMw => reading with { Stores = Changed(reading.Stores, store => store with { Mw = value }) },
            MeterKind.StoreMvar => reading with { Stores = Changed(reading.Stores, store => store with { Mvar = value }) },
            _ => reading with { Farms = Changed(reading.Farms, farm => farm with { Mw = value }) },
        };
    }
}
