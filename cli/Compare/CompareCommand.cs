using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Cli.Policies;
using Tdrc.Cli.Up;
using Tdrc.Ems;
using Tdrc.Gateway;
using Tdrc.Hosting;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;

namespace Tdrc.Cli.Compare;

internal sealed class CompareCommand : Command
{
    private readonly Terminal _terminal;
    private readonly CaseOptions _case = new();

    // Only its --config is offered: a contest runs no services.
    private readonly PlatformOptions _platform = new(dataDefault: "none");
    private readonly TimeOption _from = new("--from", "The first day.", "DATE") { Required = true };
    private readonly TimeOption _to = new("--to", "The last day, which is included.", "DATE") { Required = true };
    private readonly FormatOption _format;
    private readonly Option<string> _shard = Shard.Option();
    private readonly Option<int> _every =
        new("--every") { Description = "Run every N-th day.", HelpName = "N", DefaultValueFactory = _ => 1 };
    private readonly Option<int> _hours =
        new("--hours") { Description = "The length of each day's run.", HelpName = "N", DefaultValueFactory = _ => 24 };
    private readonly Option<int> _threads =
        new("--threads") { Description = "Runs at a time.", HelpName = "N", DefaultValueFactory = _ => Environment.ProcessorCount };
    private readonly Option<string> _scenario =
        new("--scenario") { Description = "A CSV file of disturbances. Minutes count from each day's start.", HelpName = "FILE" };
    private readonly Option<string> _out =
        new("--out") { Description = "Keep each run in this folder, to resume from, and write the report there.", HelpName = "DIR" };
    private readonly Option<string[]> _policy = new("--policy")
    {
        Description = $"{PolicyChoice.Help}. `fixed` alone is four sizes. May repeat. Default: all that are built in.",
        HelpName = "NAME",
        AllowMultipleArgumentsPerToken = true,
    };

    public CompareCommand(Terminal terminal)
        : base("compare", "Run policies over the same days, and set them against hindsight.")
    {
        _terminal = terminal with { Error = TextWriter.Synchronized(terminal.Error) };
        _format = new FormatOption(_out);
        _case.AddTo(this);
        Option[] options = [_from, _to, _policy, _every, _hours, _scenario, _platform.Config, _out, _format, _shard, _threads];
        foreach (var option in options)
        {
            Add(option);
        }

        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var grid = _case.Load(parsed, _terminal);
        var configuration = ServiceLaunch.From(_platform.Settings(parsed)).Configuration;
        var gateway = SettingsReader.Read<GatewaySettings>(configuration, GatewaySettings.Section);
        var contest = new Contest(grid, SettingsReader.Read<EmsSettings>(configuration, EmsSettings.Section), gateway, _terminal.Error);
        var pieces = contest.Pieces(ReadDays(parsed, grid, gateway), ReadPolicies(parsed, grid));
        var shard = Shard.Parse(parsed.GetValue(_shard));
        var folder = parsed.GetValue(_out);
        var format = _format.Read(parsed);
        if (shard.Count > 1 && folder is null)
        {
            throw new InputException(_shard.Name, "", $"shards meet in a folder, so give {_out.Name} too");
        }

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = Read(parsed, _threads, 1024), CancellationToken = cancellation };
        var store = new PieceStore<RunResult>(folder, _terminal.Error);
        Piece[] mine = [.. shard.InBlocks(pieces).DistinctBy(piece => piece.Key)];
        var due = Array.FindAll(mine, piece => store.Find(piece.Key) is null);
        var done = mine.Length - due.Length;
        _terminal.Error.WriteLine($"{due.Length} runs to do{(done > 0 ? $", and {done} found in {folder}" : "")}");
        await Parallel.ForEachAsync(due, parallel, async (piece, stop) =>
        {
            var result = await contest.RunAsync(piece, stop);
            store.Save(piece.Key, result);
            var what = $"{TimeText.Format(piece.Day.Start)} {piece.Name}";
            _terminal.Error.WriteLine($"{Interlocked.Increment(ref done)}/{mine.Length} {what}: {Solved.Money(result.Cost)}");
        });

        if (pieces.Count(piece => store.Find(piece.Key) is null) is > 0 and var missing)
        {
            _terminal.Error.WriteLine($"{missing} runs are left to other shards; the last of them to end writes the report.");
            if (parsed.GetValue(_case.Json))
            {
                _terminal.WriteJson(new { RunsMissing = missing });
            }

            return ExitCode.Done;
        }

        var report = new ComparisonReport(Comparison.Of(grid, pieces, piece => store.Find(piece.Key)!));
        if (folder is not null)
        {
            _terminal.Error.WriteLine($"Wrote {await report.SaveAsync(folder, format, cancellation)}");
        }

        report.Print(_terminal, parsed.GetValue(_case.Json));
        return ExitCode.Done;
    }

    private static int Read(ParseResult parsed, Option<int> option, int most) =>
        parsed.GetValue(option) is >= 1 and var value && value <= most
            ? value
            : throw new InputException(option.Name, "", $"{parsed.GetValue(option)} is not from 1 to {most}");

    private List<PolicyChoice> ReadPolicies(ParseResult parsed, GridCase grid)
    {
        var names = parsed.GetValue(_policy) is { Length: > 0 } given ? given : PolicyChoice.Names;
        List<PolicyChoice> policies = [.. names.Where(name => name != Piece.Hindsight)
            .SelectMany(name => PolicyChoice.ParseMany(name, _policy.Name, grid)).DistinctBy(policy => policy.Name)];
        return policies.Count > 0 ? policies
            : throw new InputException(_policy.Name, "", $"{Piece.Hindsight} always runs; name a policy to set against it");
    }

    /// <summary>Each is checked against the records before the first is run.</summary>
    private List<ContestDay> ReadDays(ParseResult parsed, GridCase grid, GatewaySettings gateway)
    {
        var (from, to) = (_from.Read(parsed, grid).GetValueOrDefault(), _to.Read(parsed, grid).GetValueOrDefault());
        var (every, hours, zone) = (Read(parsed, _every, 366), Read(parsed, _hours, 168), grid.Settings.Files.TimeZone);
        if (to < from)
        {
            throw new InputException(_to.Name, "", $"it lies before {_from.Name}");
        }

        var simulator = new GridSimulator(grid, from, gateway.Simulator);
        var rtus = new SimulatedField(grid, simulator, gateway.Rtus).RtuNames;
        var path = parsed.GetValue(_scenario) ?? gateway.Scenario;
        List<ContestDay> days = [];
        for (var start = from; start <= to; start += LocalDay.Horizon(start, 24 * every, zone))
        {
            var length = (int)LocalDay.Horizon(start, hours, zone).TotalHours;
            var end = start.AddHours(length);
            if (end > simulator.RecordsEnd)
            {
                var recordsEnd = TimeText.Format(simulator.RecordsEnd);
                throw new InputException(_to.Name, "", $"a run would end at {TimeText.Format(end)}, and the records end at {recordsEnd}");
            }

            grid.RefuseLoadGaps(start, end);
            days.Add(new ContestDay(start, length, path is null ? [] : ScenarioFile.ReadBetween(path, grid, start, end, rtus)));
        }

        return days;
    }
}
