using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Benchmarks;

/// <param name="IsTuning">The constants of <c>hps</c> were chosen on these days, and on none of the others.</param>
internal sealed record SeededDay(string Case, DateTimeOffset Day, bool IsTuning)
{
    public string Name => FormattableString.Invariant($"{Case}-{Day:yyyy-MM-dd}");
}

/// <summary>Twenty days of each large reference case, drawn from March to December 2012, with our own forecast's outlooks.</summary>
internal static class SeededDays
{
    private const int Seed = 2012;
    private const int DaysOfCase = 20;

    private static readonly DateTimeOffset First = new(2012, 3, 1, 0, 0, 0, TimeSpan.Zero);

    public static SeededDay[] All { get; } = Draw();

    /// <summary>Writes the outlooks that the folder lacks. The model learns from January and February.</summary>
    public static void WriteOutlooks(string casesFolder, string folder)
    {
        foreach (var days in All.Where(day => !Directory.Exists(Path.Combine(folder, day.Name))).GroupBy(day => day.Case))
        {
            var grid = CaseFolder.Load(Path.Combine(casesFolder, days.Key));
            var history = grid.Wind.CompletedBy(First);
            var model = WindModel.Train(grid.Farms, history, provider: null, CancellationToken.None);
            var forecaster = new WindForecaster(grid.Farms, history, provider: null, model);
            foreach (var day in days.OrderBy(day => day.Day))
            {
                forecaster.Observe(grid.Wind.CompletedBy(day.Day));
                var outlook = forecaster.Issue(day.Day, TimeSpan.FromHours(1), 24, grid.Settings).Outlook;
                OutlookFolder.Write(outlook, grid.Farms, Path.Combine(folder, day.Name));
            }
        }
    }

    private static SeededDay[] Draw()
    {
        var random = new Random(Seed);
        List<SeededDay> days = [];
        foreach (var name in (string[])["sg126", "ieee118"])
        {
            int[] offsets = [.. Enumerable.Range(0, (First.AddMonths(10) - First).Days)];
            random.Shuffle(offsets);
            days.AddRange(offsets.Take(DaysOfCase).Select((offset, index) => new SeededDay(name, First.AddDays(offset), index % 2 == 0)));
        }

        return [.. days];
    }
}
