using Tdrc.Cases;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>A triangle of three buses, which costs next to nothing to run for long. It survives the loss of any branch.</summary>
internal static class EnduranceCase
{
    private const int Days = 90;

    private static readonly DateTimeOffset FirstRow = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>With enough wind before it for a model.</summary>
    public static DateTimeOffset Start => FirstRow.AddDays(20);

    /// <returns>The case's folder, which is named <c>triangle</c>.</returns>
    public static string WriteTo(TempFolder folder)
    {
        folder.Write("triangle/network.m", """
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 2 0 0 0 0 1 1 0 110 1 1.1 0.9; 3 1 200 40 0 0 1 1 0 110 1 1.1 0.9];
            mpc.branch = [1 2 0.002 0.02 0 400 400 400 0 0 1; 1 3 0.002 0.02 0 400 400 400 0 0 1; 2 3 0.002 0.02 0 400 400 400 0 0 1];
            """);
        folder.Write("triangle/units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nBase,1,20,180,10\nPeak,2,10,200,60\n");
        folder.Write("triangle/farms.csv", "id,bus,capacity_mw\nHill,3,40\n");
        folder.Write("triangle/study.json", """{ "samples": 50, "clusters": 2 }""");
        folder.Write("triangle/load.csv", Series("load_mw", hour => 200 + (40 * Math.Sin(hour * Math.Tau / 24))));
        folder.Write("triangle/wind.csv", Series("Hill", hour => 20 + (10 * Math.Sin(hour / 7.0)) + (6 * Math.Sin(hour / 1.9))));
        return folder.Combine("triangle");
    }

    private static string Series(string column, Func<int, double> mwAt) => $"time,{column}\n" + string.Concat(
        Enumerable.Range(0, 24 * Days).Select(hour => Invariant($"{TimeText.Format(FirstRow.AddHours(hour))},{mwAt(hour):0.0}\n")));
}
