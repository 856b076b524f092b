using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Cases;
using Tdrc.Scada.Access;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Api;

/// <summary>Whole lists as CSV, with the columns of their JSON; and the history of several points as one table.</summary>
internal static class ExportRoutes
{
    private const int PageRows = Paging.MaxLimit;
    private const string CsvType = "text/csv; charset=utf-8";
    private const string HistorySummary = "Several points' means on one time axis; by default the last hour, by minutes";

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/points.csv", (PointTable points) =>
            CsvAsync("points", _ => Task.FromResult(Paging.Whole(points.Snapshot().Select(PointView.Of)))));
        api.MapGet("/samples.csv",
            ([AsParameters] HistoryRoutes.History history, string tag, DateTimeOffset? from, DateTimeOffset? to, CancellationToken stop) =>
            CsvAsync("samples", after => HistoryRoutes.SamplesAsync(history, tag, from, to, after, PageRows, stop)));
        api.MapGet("/history.csv", HistoryCsvAsync).WithSummary(HistorySummary);
        api.MapGet("/history.parquet", HistoryParquetAsync).WithSummary(HistorySummary);
        api.MapGet("/events.csv", ([AsParameters] HistoryRoutes.History history, string? tag, CancellationToken stop) =>
            CsvAsync("events", after => HistoryRoutes.EventsAsync(history, tag, after, PageRows, stop)));
        api.MapGet("/alarms.csv", (Logs logs, CancellationToken stop) =>
            CsvAsync("alarms", after => AlarmRoutes.LogAsync(logs, after, PageRows, stop)));
        api.MapGet("/commands.csv", (Logs logs, string? tag, CancellationToken stop) =>
            CsvAsync("commands", after => ControlRoutes.CommandsAsync(logs, tag, after, PageRows, stop)));
        api.MapGet("/audit.csv", (Logs logs, string? actor, string? action, CancellationToken stop) =>
            CsvAsync("audit", after => ControlRoutes.AuditAsync(logs, actor, action, after, PageRows, stop))).RequireRole(Role.Operator);
    }

    /// <summary>Text is quoted, and gets an apostrophe where a spreadsheet would take it for a formula.</summary>
    public static string Cell(object? value) => value switch
    {
        null => "",
        string text =>
            $"\"{(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
        Enum name => JsonNamingPolicy.SnakeCaseLower.ConvertName(name.ToString()),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Without the byte-order mark, spreadsheets misread letters beyond ASCII.</summary>
    private static StreamWriter CsvWriter(Stream body) =>
        new(body, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), 1 << 16) { NewLine = "\r\n" };

    private static async Task<PushStreamHttpResult> HistoryCsvAsync(
        [AsParameters] HistoryRoutes.History history, [AsParameters] HistoryExport.Query query, Clocks clocks, CancellationToken stop)
    {
        var export = HistoryExport.Of(query, history.Points, clocks.GridMs);
        await history.Writer.CatchUpAsync(stop);
        return TypedResults.Stream(WriteAsync, CsvType, "history.csv");

        async Task WriteAsync(Stream body)
        {
            await using var csv = CsvWriter(body);
            await csv.WriteLineAsync(string.Join(',', export.Points.Select(point => (CsvValue)point.Tag).Prepend("time")));
            await foreach (var row in export.ReadAsync(history.Reader, stop).SelectMany(rows => rows))
            {
                await csv.WriteLineAsync(string.Join(',', row.Means.Select(mean => Cell(mean)).Prepend(Cell(row.Time.UtcDateTime))));
            }
        }
    }

    private static async Task<PushStreamHttpResult> HistoryParquetAsync(
        [AsParameters] HistoryRoutes.History history, [AsParameters] HistoryExport.Query query, Clocks clocks, CancellationToken stop)
    {
        var export = HistoryExport.Of(query, history.Points, clocks.GridMs);
        await history.Writer.CatchUpAsync(stop);
        var table = new Table<HistoryRow>().Time("time", row => row.Time);
        foreach (var (index, point) in export.Points.Index())
        {
            table.Number(point.Tag, row => row.Means[index]);
        }

        return TypedResults.Stream(
            body => table.WriteParquetAsync(body, export.ReadAsync(history.Reader, stop), stop),
            "application/vnd.apache.parquet",
            "history.parquet");
    }

    private static async Task<PushStreamHttpResult> CsvAsync<T>(string name, Func<long?, Task<Page<T>>> read)
    {
        // The first page comes before the headers, so that a bad request still gets its own status.
        var page = await read(null);
        var columns = typeof(T).GetProperties();
        return TypedResults.Stream(WriteAsync, CsvType, $"{name}.csv");

        async Task WriteAsync(Stream body)
        {
            await using var csv = CsvWriter(body);
            await csv.WriteLineAsync(string.Join(',', columns.Select(column => JsonNamingPolicy.SnakeCaseLower.ConvertName(column.Name))));
            while (true)
            {
                foreach (var row in page.Items)
                {
                    await csv.WriteLineAsync(string.Join(',', columns.Select(column => Cell(column.GetValue(row)))));
                }

                if (page.Next is null)
                {
                    return;
                }

                page = await read(long.Parse(page.Next, CultureInfo.InvariantCulture));
            }
        }
    }
}
