using Tdrc.Cases;
using Tdrc.Cli.Up;
using Tdrc.Hosting;
using Tdrc.Scada.Historian;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>All five services in one process for 30 days on a fast clock, with a retention short enough to be at work.</summary>
internal static class MonthBenchmark
{
    private const int Days = 30;
    private const int Speed = 2400;
    private const int SampleDays = 5;
    private const int RollupDays = 15;
    private const double MostGrowth = 1.1;

    /// <summary>Retention goes by whole days, and is some hours behind at this speed.</summary>
    private const int SlackDays = 2;

    /// <returns>Whether memory is flat and nothing outlives its retention.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        using var folder = new TempFolder();
        var plan = new PlatformPlan(CaseFolder.Load(EnduranceCase.WriteTo(folder)), folder.Combine("data"))
        {
            Settings =
            [
                ("Gateway:Start", TimeText.Format(EnduranceCase.Start)),
                ("Gateway:Speed", $"{Speed}"),
                ("Scada:SampleDays", $"{SampleDays}"),
                ("Scada:RollupDays", $"{RollupDays}"),
            ],
        };
        await using var platform = await Platform.StartAsync(plan, CancellationToken.None);
        List<Day> days = [];
        output.WriteLine("Day  Heap MB  Process MB  Samples kept  Oldest sample, days  Oldest roll-up, days");
        for (var number = 1; number <= Days; number++)
        {
            var end = EnduranceCase.Start.AddDays(number);
            await platform.WatchAsync(stop => platform.WaitForClocksAsync(end, stop), CancellationToken.None);
            var day = await MeasureAsync(platform, end);
            days.Add(day);
            output.WriteLine(Invariant(
                $"{number,3} {day.HeapMb,8:0.0} {day.ProcessMb,11:0} {day.Samples,13} {day.SampleDays,20:0.0} {day.RollupDays,21:0.0}"));
        }

        var heapGrowth = Growth(days, day => day.HeapMb);
        var processGrowth = Growth(days, day => day.ProcessMb);
        output.WriteLine(Invariant(
            $"Last week over second week: heap {heapGrowth:0.00}, process {processGrowth:0.00} (target: at most {MostGrowth})"));
        output.WriteLine(Invariant($"{days[^1].Samples} of {platform.Scada.SamplesStored} samples are kept"));
        return heapGrowth <= MostGrowth && processGrowth <= MostGrowth
            && days.TrueForAll(day => day.SampleDays <= SampleDays + SlackDays && day.RollupDays <= RollupDays + SlackDays)
            && days[^1] is { SampleDays: >= SampleDays - 1, RollupDays: >= RollupDays - 1 };
    }

    /// <summary>By the medians, as a plan or a training that is under way holds memory for a moment.</summary>
    private static double Growth(List<Day> days, Func<Day, double> megabytes) =>
        days[^7..].Select(megabytes).Order().ElementAt(3) / days[7..14].Select(megabytes).Order().ElementAt(3);

    private static async Task<Day> MeasureAsync(Platform platform, DateTimeOffset now)
    {
        await using var history = await platform.Get<HistoryStore>(ServiceNames.Scada).OpenAsync(CancellationToken.None);
        Task<long?> NumberAsync(string sql) => history.Command(sql).NumberAsync(CancellationToken.None);
        double DaysSince(long? timeMs) => (now.ToUnixTimeMilliseconds() - timeMs) / (double)HistoryStore.DayMs ?? 0;
        return new Day(
            GC.GetTotalMemory(forceFullCollection: true) / 1e6,
            Environment.WorkingSet / 1e6,
            await NumberAsync("SELECT count(*) FROM samples") ?? 0,
            DaysSince(await NumberAsync("SELECT min(time_ms) FROM samples")),
            DaysSince(await NumberAsync("SELECT min(time_ms) FROM rollups")));
    }

    private sealed record Day(double HeapMb, double ProcessMb, long Samples, double SampleDays, double RollupDays);
}
