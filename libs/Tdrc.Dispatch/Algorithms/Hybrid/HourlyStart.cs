using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>A problem with short periods as a far smaller one: each hour stands as its period with the highest load less wind.</summary>
internal static class HourlyStart
{
    /// <returns>Null unless the horizon is whole hours of several periods each.</returns>
    public static DispatchProblem? Of(DispatchProblem problem)
    {
        var (outlook, perHour) = (problem.Outlook, 1 / problem.PeriodHours);
        if (perHour < 2 || !double.IsInteger(perHour) || problem.PeriodCount % perHour != 0)
        {
            return null;
        }

        int[] peaks = [.. Enumerable.Range(0, problem.PeriodCount).Chunk((int)perHour)
            .Select(hour => hour.MaxBy(t => problem.LoadMw.Sum(bus => bus[t]) - outlook.ForecastMw.Sum(farm => farm[t])))];
        T[]? Pick<T>(IReadOnlyList<T>? periods) => periods is null ? null : Array.ConvertAll(peaks, t => periods[t]);
        T[][]? PickEach<T>(IReadOnlyList<IReadOnlyList<T>>? lists) => lists?.Select(periods => Pick(periods)!).ToArray();

        return problem with
        {
            LoadMw = PickEach(problem.LoadMw)!,
            Rules = PickEach(problem.Rules),
            RatingMw = PickEach(problem.RatingMw),
            FarmMinMw = PickEach(problem.FarmMinMw),
            SpinningReserveMw = Pick(problem.SpinningReserveMw),
            Outlook = outlook with
            {
                Period = TimeSpan.FromHours(1),
                PeriodCount = peaks.Length,
                ForecastMw = PickEach(outlook.ForecastMw)!,
                SigmaMw = PickEach(outlook.SigmaMw),
                LoadSigmaMw = Pick(outlook.LoadSigmaMw),
                Band = outlook.Band is { } band ? band with { LowMw = Pick(band.LowMw)!, HighMw = Pick(band.HighMw)! } : null,
                Scenarios = [.. outlook.Scenarios.Select(WindScenario (scenario) =>
                    scenario with { WindMw = PickEach(scenario.WindMw)!, LoadErrorMw = Pick(scenario.LoadErrorMw) })],
            },
        };
    }

    /// <summary>An hourly schedule's commitment in the problem's own periods, by unit and then period.</summary>
    public static bool[] Refine(Instance instance, Schedule hourly) => [.. instance.Units.Zip(hourly.Units).SelectMany(unit =>
        unit.First.Fixed.Select((state, t) => state == Commitment.Free
            ? unit.Second.On[t * unit.Second.On.Count / instance.Periods]
            : state == Commitment.On))];
}
