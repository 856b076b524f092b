using Npgsql;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Storage;
using Tdrc.Testing;
using Tdrc.V1;

namespace Tdrc.Benchmarks;

/// <summary>Holds all that the database has against what the witness did, and against the timetable of trips.</summary>
internal sealed class SoakAudit(string databaseUrl, ScadaApi api, WitnessRtu witness) : IDisposable
{
    private const string GridLink = "rtu1";
    private const long MinuteMs = 60_000;

    private static readonly long StartMs = EnduranceCase.Start.ToUnixTimeMilliseconds();
    private static readonly string Breaker = Tags.BranchBreaker(1);

    private readonly NpgsqlDataSource _database = NpgsqlDataSource.Create(PostgresAddress.Parse(databaseUrl, null, "the database"));
    private readonly HashSet<long> _gapEndsMs = [];
    private long _clockMs;

    public int Events { get; private set; }

    public int Gaps => _gapEndsMs.Count;

    /// <summary>Whether all that the witness and the grid had reported by then is in the database.</summary>
    public async Task<bool> HoldsAsync(int witnessEvents, long gridMs) =>
        (await RowsAsync("events", WitnessRtu.EventTag, $"AND value >= {witnessEvents} LIMIT 1")).Count > 0
        && (await RowsAsync("samples", Tags.RtuScan(GridLink), $"AND time_ms > {gridMs} LIMIT 1")).Count > 0;

    /// <summary>Whether the logs are stored again too, which have a queue of their own.</summary>
    public async Task<bool> HasJournalAsync()
    {
        using var answer = await api.Anonymous.GetAsync("/health/ready");
        return answer.IsSuccessStatusCode;
    }

    /// <summary>Checks the whole run so far, which <see cref="HoldsAsync"/> has found stored up to this point.</summary>
    public async Task<List<string>> FaultsAsync(int witnessEvents, long gridMs) =>
    [
        .. await EventFaultsAsync(witnessEvents, gridMs),
        .. await CommandFaultsAsync(),
        .. await GapFaultsAsync(gridMs),
        .. await TimeFaultsAsync(),
    ];

    /// <summary>Drops the connections to a server that may have been killed.</summary>
    public void Reconnect() => _database.Clear();

    public void Dispose() => _database.Dispose();

    private static IEnumerable<(long TimeMs, double Value)> Timetable(long untilMs)
    {
        for (var tripMs = StartMs + (SoakStack.TripEveryMinutes * MinuteMs); ; tripMs += SoakStack.TripEveryMinutes * MinuteMs)
        {
            foreach (var change in new[] { (TimeMs: tripMs, 0.0), (TimeMs: tripMs + (SoakStack.RecloseAfterMinutes * MinuteMs), 1.0) })
            {
                if (change.TimeMs > untilMs)
                {
                    yield break;
                }

                yield return change;
            }
        }
    }

    private static IEnumerable<string> Differences<T>(string what, IEnumerable<T> expected, List<T> stored) =>
        expected.SequenceEqual(stored) ? [] :
        [
            $"{what}: {stored.Count} stored of {expected.Count()}; "
            + $"first difference {expected.Zip(stored).FirstOrDefault(pair => !Equals(pair.First, pair.Second))}",
        ];

    private async Task<List<string>> EventFaultsAsync(int witnessEvents, long gridMs)
    {
        var numbered = await RowsAsync("events", WitnessRtu.EventTag, $"AND value <= {witnessEvents} ORDER BY r.id");
        var switched = await RowsAsync("events", Breaker, $"AND time_ms <= {gridMs} ORDER BY r.id");
        var raised = await QueryAsync(
            $"SELECT time_ms, 0::float8 FROM alarm_events WHERE key = 'point.{Breaker}.open' AND action = 1 ORDER BY id");
        Events = numbered.Count + switched.Count;
        return
        [
            .. Differences("The witness's events", Enumerable.Range(1, witnessEvents), numbered.ConvertAll(row => (int)row.Value)),
            .. Differences("The breaker's events", Timetable(gridMs), switched),
            .. raised.Zip(raised.Skip(1)).Where(pair => pair.Second.TimeMs <= pair.First.TimeMs)
                .Select(pair => $"The breaker's alarm was raised at {pair.Second.TimeMs} after {pair.First.TimeMs}"),
            .. numbered.Zip(numbered.Skip(1)).Where(pair => pair.Second.TimeMs < pair.First.TimeMs)
                .Select(pair => $"Event {pair.Second.Value} is dated before the one that it followed"),
        ];
    }

    private async Task<List<string>> CommandFaultsAsync()
    {
        const string Ours = $"SELECT deadline_ms, value FROM commands WHERE tag LIKE '{WitnessRtu.Link}.%'";
        var operated = witness.Operated.ToList();

        // Asking for the log makes SCADA store what it has in its journal.
        await api.GetAsync("commands?limit=1");
        var deadlinesMs = (await QueryAsync(Ours)).ToDictionary(row => row.Value, row => row.TimeMs);
        var confirmed = await QueryAsync($"{Ours} AND state IN ({(int)CommandState.Confirmed}, {(int)CommandState.Terminated})");
        var notRun = await QueryAsync($"{Ours} AND state IN ({(int)CommandState.Refused}, {(int)CommandState.Expired})");
        var ran = witness.Operated.Select(run => run.Value).ToList();
        return
        [
            .. ran.CountBy(value => value).Where(runs => runs.Value > 1).Select(runs => $"Command {runs.Key} ran {runs.Value} times"),
            .. operated.Where(run => !(run.TimeMs <= deadlinesMs.GetValueOrDefault(run.Value)))
                .Select(run => $"Command {run.Value} ran late, or is not on record"),
            .. confirmed.Select(row => row.Value).Except(ran).Select(value => $"Command {value} is confirmed and did not run"),
            .. notRun.Select(row => row.Value).Intersect(ran).Select(value => $"Command {value} is on record as not run, and ran"),
        ];
    }

    /// <summary>The gateway numbers its scans from 1 at each start, so they show both its down time and any loss.</summary>
    private async Task<List<string>> GapFaultsAsync(long gridMs)
    {
        List<string> faults = [];
        var scans = await QueryAsync($"""
            SELECT min(time_ms), value FROM (
              SELECT time_ms, value, sum(is_new::int) OVER (ORDER BY time_ms) AS scan FROM (
                SELECT time_ms, value, value IS DISTINCT FROM lag(value) OVER (ORDER BY time_ms) AS is_new
                FROM samples JOIN points p ON p.id = point_id WHERE tag = '{Tags.RtuScan(GridLink)}' AND time_ms <= {gridMs}) marked) runs
            GROUP BY scan, value ORDER BY scan
            """);
        foreach (var (before, after) in scans.Zip(scans.Skip(1)).Where(pair => pair.Second.Value != pair.First.Value + 1))
        {
            if (after.Value != 1)
            {
                faults.Add($"Scan {after.Value} at {after.TimeMs} follows scan {before.Value}");
            }
            else if (_gapEndsMs.Add(after.TimeMs) && await CoverageAsync(before.TimeMs, after.TimeMs) is > 0 and var coverage)
            {
                faults.Add($"The gap that ends at {after.TimeMs} is drawn with coverage {coverage}");
            }
        }

        return faults;
    }

    private async Task<double> CoverageAsync(long lastScanMs, long resumedMs)
    {
        // A command can bring reports after the last scan.
        var fromMs = (await QueryAsync($"""
            SELECT max(time_ms), 0::float8 FROM samples JOIN points p ON p.id = point_id
            WHERE link = '{GridLink}' AND time_ms >= {lastScanMs} AND time_ms < {resumedMs} AND tag <> '{Breaker}'
            """))[0].TimeMs;
        var trend = await api.GetAsync($"trend?tag={Tags.FrequencyHz}&from={Iso(fromMs)}&to={Iso(resumedMs)}&steps=1");
        return trend.GetProperty("steps")[0].GetProperty("coverage").GetDouble();

        static string Iso(long timeMs) => $"{DateTimeOffset.FromUnixTimeMilliseconds(timeMs).UtcDateTime:O}";
    }

    private async Task<List<string>> TimeFaultsAsync()
    {
        var undated = await QueryAsync($"""
            SELECT grid_ms, id::float8 FROM audit WHERE grid_ms < {StartMs}
            UNION ALL SELECT time_ms, id::float8 FROM alarm_events WHERE time_ms < {StartMs}
            """);
        List<string> faults = [.. undated.Select(row => $"Log entry {row.Value} is dated {row.TimeMs}, before the run began")];
        var clockMs = (await api.GetAsync("clock")).GetProperty("time").GetDateTimeOffset().ToUnixTimeMilliseconds();
        if (clockMs < _clockMs)
        {
            faults.Add($"The clock went from {_clockMs} back to {clockMs}");
        }

        _clockMs = clockMs;
        return faults;
    }

    private Task<List<(long TimeMs, double Value)>> RowsAsync(string table, string tag, string rest) =>
        QueryAsync($"SELECT time_ms, value FROM {table} r JOIN points p ON p.id = point_id WHERE tag = '{tag}' {rest}");

    private async Task<List<(long TimeMs, double Value)>> QueryAsync(string sql)
    {
        await using var connection = await _database.OpenConnectionAsync();
        return await connection.Command(sql).ListAsync(row => (row.GetInt64(0), row.GetDouble(1)), CancellationToken.None);
    }
}
