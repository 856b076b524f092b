using System.Globalization;
using System.Text.Json;
using Tdrc.Operations;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Days of sg126 with lying meters and a dead RTU, beside the clean day. The first is also run with no estimator.</summary>
internal static class MeterFaultBenchmark
{
    private const double MostExtraCost = 0.003;
    private const double MostMinutesToName = 2;

    /// <param name="arguments">Days, and then options for <c>tdrc simulate</c>, such as <c>--direct</c>.</param>
    /// <returns>Whether all targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] arguments)
    {
        string[] days = [.. arguments.TakeWhile(argument => !argument.StartsWith('-'))];
        var isMet = true;
        foreach (var (index, day) in days.DefaultIfEmpty(ObservedDay.Default).Index())
        {
            isMet &= await RunDayAsync(output, day, arguments[days.Length..], isFirst: index == 0);
        }

        output.WriteLine($"Targets: {(isMet ? "met" : "MISSED")}");
        return isMet;
    }

    private static async Task<bool> RunDayAsync(TextWriter output, string day, string[] options, bool isFirst)
    {
        var faults = FaultsFor(await ObservedDay.RunAsync(day, hours: 1));
        using var folder = new TempFolder();
        var rows = faults.Select(fault => Invariant($"{fault.Minute},{fault.Kind},{fault.Tag},{fault.Size},\n"));
        const string Header = "minute,kind,target,size,duration_minutes\n";
        var metersAlone = folder.Write("meters.csv", Header + string.Concat(rows));
        var scenario = folder.Write("faults.csv", Header + string.Concat(rows) + "842,rtu-outage,rtu2,,120\n");
        string[] arguments = [ObservedDay.Case, "--start", day, "--hours", "24", .. options];
        var clean = await Simulations.RunAsync(arguments);
        double ExtraCost(JsonElement run) => (run.Number("cost") / clean.Number("cost")) - 1;
        void Report(string name, JsonElement run) =>
            output.WriteLine(Invariant($"{day}, {name}: cost {run.Number("cost"):F0} ({100 * ExtraCost(run):+0.00;-0.00}%), ")
                + Invariant($"{run.Number("shed_mwh"):F1} MWh shed, longest overload {run.Number("longest_overload_minutes"):F1} min, ")
                + Invariant($"{run.Number("scans_without_estimate")} scans without an estimate"));

        Report("clean", clean);
        var faulty = await Simulations.RunAsync([.. arguments, "--scenario", scenario]);
        Report("faults", faulty);

        var isMet = faulty.Number("shed_mwh") == 0 && Math.Abs(ExtraCost(faulty)) <= MostExtraCost;
        var rejected = RejectedIn(faulty);
        foreach (var fault in faults)
        {
            var minutes = MinutesToName(faulty, rejected.GetValueOrDefault(fault.Tag)) - fault.Minute;
            output.WriteLine(Invariant($"  {fault.Kind} {fault.Tag}: named after {minutes:F0} min"));
            isMet &= minutes <= MostMinutesToName || fault.IsExtra;
        }

        var sound = rejected.ExceptBy(faults.Select(fault => fault.Tag), meter => meter.Key).Concat(RejectedIn(clean)).ToList();
        output.WriteLine($"  Sound meters rejected, with the most scans in a row: {(sound.Count == 0 ? "none" : "")}"
            + string.Join(", ", sound.Select(meter => Invariant($"{meter.Key} ({meter.Value.Number("longest_scans")})"))));
        if (isFirst)
        {
            // Without the estimator, a day can take many times as long.
            string[] blind = [.. arguments, "--scenario", scenario, "--config", "Ems:Estimator=false"];
            Report("faults, but no outage", await Simulations.RunAsync([.. arguments, "--scenario", metersAlone]));
            Report("faults, estimator off", await Simulations.RunAsync(blind));
        }

        return isMet && RejectedIn(clean).Values.All(meter => meter.Number("longest_scans") <= 1);
    }

    private static Dictionary<string, JsonElement> RejectedIn(JsonElement run) =>
        run.GetProperty("rejected_meters").EnumerateArray().ToDictionary(meter => $"{meter.GetProperty("tag")}");

    private static double MinutesToName(JsonElement run, JsonElement meter)
    {
        static DateTimeOffset TimeOf(JsonElement text) => DateTimeOffset.Parse($"{text}", CultureInfo.InvariantCulture);
        return meter.ValueKind == JsonValueKind.Object && meter.GetProperty("named") is { ValueKind: JsonValueKind.String } named
            ? (TimeOf(named) - TimeOf(run.GetProperty("start"))).TotalMinutes
            : double.PositiveInfinity;
    }

    /// <summary>Each lasts to the day's end, and strikes where the first hour shows that it matters most.</summary>
    private static Fault[] FaultsFor(List<NetworkAnalysis> firstHour)
    {
        const int StuckMinute = 2;
        var (grid, last) = (firstHour[0].Grid, firstHour[^1]);
        double RampMw(int unit) =>
            Math.Abs(firstHour[StuckMinute + 2].State.Units[unit].OutputMw - firstHour[StuckMinute].State.Units[unit].OutputMw);
        var ramping = Enumerable.Range(0, grid.Units.Count).MaxBy(RampMw);
        var largest = Enumerable.Range(0, grid.Units.Count).Except([ramping]).MaxBy(unit => last.State.Units[unit].OutputMw);
        int[] loads = [.. grid.Network.Buses.OrderByDescending(bus => bus.LoadMw).Select(bus => bus.Id)];
        var loaded = Enumerable.Range(0, grid.Network.Branches.Count).MaxBy(last.Loading);
        var heaviest = Enumerable.Range(0, grid.Network.Branches.Count).Except([loaded]).MaxBy(last.Flow.Mva);
        return
        [
            new(StuckMinute, "meter-stuck", $"unit.{grid.Units[ramping].Id}.p_mw"),
            new(62, "meter-scaled", $"unit.{grid.Units[largest].Id}.p_mw", -1),
            new(182, "meter-scaled", Invariant($"bus.{loads[0]}.load_mw"), 1.3),
            new(302, "meter-offset", Invariant($"branch.{loaded + 1}.p_mw"), 30 * Math.Sign(last.Flow.FromMw[loaded])),
            new(422, "meter-offset", Invariant($"bus.{loads[1]}.v_pu"), 0.03),
            new(542, "breaker-misreport", Invariant($"branch.{heaviest + 1}.breaker")),

            // A meter that sticks on a slow quantity is right for a long time, and so has no target.
            new(362, "meter-stuck", Invariant($"bus.{loads[2]}.load_mw")) { IsExtra = true },
        ];
    }

    private sealed record Fault(int Minute, string Kind, string Tag, double Size = 0)
    {
        public bool IsExtra { get; init; }
    }
}
