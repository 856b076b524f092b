namespace Tdrc.Platform.Tests;

/// <summary>Two buses and two hours: a cheap unit behind an 80 MW line, and a dear unit and a farm beside the load.</summary>
internal sealed class TinyCase : IDisposable
{
    /// <summary>Markup to the terminal, a tag to a page and a formula to a spreadsheet.</summary>
    public const string OddId = "=[red]<b>G1";

    public TinyCase()
    {
        Folder.Write("case/network.m", """
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [
                1 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
                2 1 100 0 0 0 1 1 0 110 1 1.1 0.9;
            ];
            mpc.gen = [1 0 0 100 -100 1 100 1 300 0;];
            mpc.branch = [1 2 0.01 0.1 0 80 0 0 0 0 1 -360 360;];
            """);
        Folder.Write(
            "case/units.csv",
            $"id,bus,p_min_mw,p_max_mw,energy_cost,reserve_up_cost,reserve_down_cost\n{OddId},1,0,200,10,2,1\nG2,2,0,100,30,5,3\n");
        Folder.Write("case/farms.csv", "id,bus,capacity_mw\nW,2,50\n");
        Folder.Write("case/load.csv", Hours("load_mw", 60, 150));
        Folder.Write("case/wind.csv", Hours("W", 20, 20));
        Folder.Write("outlook/forecast.csv", Hours("W", 20, 20));
        Folder.Write("outlook/sigma.csv", Hours("W", 2, 2));
        Folder.Write("outlook/scenarios.csv", "scenario,probability,time,W\ns1,1,2030-01-01T00:00Z,20\ns1,1,2030-01-01T01:00Z,20\n");
    }

    public TempFolder Folder { get; } = new();

    public Task<ProcessResult> RunAsync(string command, params string[] flags) =>
        TdrcCommand.RunAsync([command, Folder.Combine("case"), "--outlook", Folder.Combine("outlook"), .. flags]);

    public void Dispose() => Folder.Dispose();

    private static string Hours(string column, int firstMw, int secondMw) =>
        $"time,{column}\n2030-01-01T00:00Z,{firstMw}\n2030-01-01T01:00Z,{secondMw}\n";
}
