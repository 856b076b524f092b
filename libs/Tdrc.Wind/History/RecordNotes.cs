using static System.FormattableString;

namespace Tdrc.Wind;

/// <summary>Says what is wrong with the history that a forecast rests on.</summary>
internal static class RecordNotes
{
    private static readonly TimeSpan Recent = TimeSpan.FromDays(1);

    public static IEnumerable<string> Of(WindRecord record)
    {
        if (record.Fleet.MeasuredEnd == 0)
        {
            yield break;
        }

        var first = Math.Max(0, record.RowCount - record.RowsIn(Recent));
        foreach (var (farm, track) in record.Tracks.Index())
        {
            var id = record.Farms[farm].Id;
            var measured = record.MeasuredTime(track);
            if (measured < WindModel.MinimumHistory && record.MeasuredTime(record.Fleet) >= WindModel.MinimumHistory)
            {
                yield return Invariant($"Farm {id} has only {measured.TotalDays:0.#} days of history; its forecast leans on the others.");
            }

            if (track.IsMeasured(first, record.RowCount) || record.Fleet.MeasuredEnd <= first)
            {
                continue;
            }

            var faults = record.Readings(farm).Skip(first).Where(reading => reading != Reading.Good).CountBy(reading => reading)
                .Select(fault => Invariant($"{Describe(fault.Key)} for {(record.Step * fault.Value).TotalHours:0.##} h"));
            yield return $"Farm {id} was {string.Join(" and ", faults)} of the last day; estimates stand in for those values.";
        }
    }

    private static string Describe(Reading reading) => reading switch
    {
        Reading.Stuck => "stuck at one value",
        Reading.OutOfRange => "out of range",
        _ => "missing or flagged",
    };
}
