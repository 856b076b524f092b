namespace Tdrc.Platform.Tests.Up;

/// <summary>
/// Four days of a grid that starts in no time. The simulator begins with both units running, so the EMS has a saving to make.
/// <code>
///   Cheap ─(1)────(2)─ Dear
///            \    /
///             (3)─ 200 MW of load, and the farm
/// </code>
/// </summary>
internal static class SmallCase
{
    public const string Start = "2024-01-02T00:00Z";

    public static string WriteTo(TempFolder folder)
    {
        folder.Write("small/network.m", """
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [
              1 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
              2 2 0 0 0 0 1 1 0 110 1 1.1 0.9;
              3 1 200 40 0 0 1 1 0 110 1 1.1 0.9;
            ];
            mpc.branch = [
              1 2 0.002 0.02 0 400 400 400 0 0 1;
              1 3 0.002 0.02 0 400 400 400 0 0 1;
              2 3 0.002 0.02 0 400 400 400 0 0 1;
            ];
            """);
        folder.Write("small/units.csv", """
            id,bus,p_min_mw,p_max_mw,energy_cost,ramp_mw_per_h,min_up_h,initial_h,initial_mw
            Cheap,1,20,300,10,600,48,1,80
            Dear,2,20,300,60,600,48,1,100
            """);
        folder.Write("small/farms.csv", "id,bus,capacity_mw\nHill,3,40\n");
        var hours = Enumerable.Range(0, 96).Select(hour => FormattableString.Invariant($"{new DateTime(2024, 1, 1).AddHours(hour):s}Z"))
            .ToList();
        folder.Write("small/load.csv", "time,load_mw\n" + string.Concat(hours.Select(time => $"{time},200\n")));
        folder.Write("small/wind.csv", "time,Hill\n" + string.Concat(hours.Select((time, hour) => $"{time},{18 + (hour % 5)}\n")));
        return folder.Combine("small");
    }
}
