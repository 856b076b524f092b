using System.CommandLine;
using System.Globalization;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Cli.Policies;
using Tdrc.Cli.Up;
using Tdrc.Ems;
using Tdrc.Gateway;
using Tdrc.Hosting;
using Tdrc.Operations.Studies;
using Tdrc.Simulation;

namespace Tdrc.Cli.Simulate;

internal sealed class SimulateCommand : Command
{
    private const int MostHours = 24 * 366;

    private readonly Terminal _terminal;
    private readonly CaseOptions _case = new();
    private readonly PlatformOptions _platform = new(dataDefault: "a temporary one");
    private readonly TimeOption _start = new("--start", "Where the simulation begins.") { Required = true };
    private readonly Option<string> _hours =
        new("--hours") { Description = "How long it runs, in grid time.", HelpName = "N", Required = true };
    private readonly Option<string> _scenario = new("--scenario") { Description = "A CSV file of disturbances.", HelpName = "FILE" };
    private readonly Option<bool> _direct =
        new("--direct") { Description = "Run the same logic with no sockets or database, for long studies." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Write an HTML report, the summary, the trace and the plans to this folder.",
        HelpName = "DIR",
    };

    private readonly Option<string> _policy = new("--policy")
    {
        Description = $"{PolicyChoice.Help}; or {Caller.Name} for the program on standard input and output.",
        HelpName = "NAME",
    };

    private readonly Option<int> _step = new("--step-seconds")
    {
        Description = "The grid time between two scans; it must divide 900.",
        HelpName = "N",
        DefaultValueFactory = _ => 60,
    };

    private readonly FormatOption _format;

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Run the whole platform for some hours of grid time, as fast as it can go.")
    {
        _terminal = terminal;
        _format = new FormatOption(_out);
        _case.AddTo(this);
        foreach (var option in new Option[] { _start, _hours, _scenario, _policy, _direct, _out, _format, _step })
        {
            Add(option);
        }

        _platform.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var format = _format.Read(parsed);
        var grid = _case.Load(parsed, _terminal);
        var policy = PolicyChoice.ParseOrCaller(parsed.GetValue(_policy) ?? "tdrc", _policy.Name, grid);
        grid = policy.Apply(grid);
        var configuration = ServiceLaunch.From([.. _platform.Settings(parsed), .. policy.Settings]).Configuration;
        var gateway = SettingsReader.Read<GatewaySettings>(configuration, GatewaySettings.Section);
        var ems = SettingsReader.Read<EmsSettings>(configuration, EmsSettings.Section);
        var start = DateTimeOffset.FromUnixTimeSeconds(_start.Read(parsed, grid).GetValueOrDefault().ToUnixTimeSeconds());
        var simulator = new GridSimulator(grid, start, gateway.Simulator);
        var field = new SimulatedField(grid, simulator, gateway.Rtus);
        var scenario = (parsed.GetValue(_scenario) ?? gateway.Scenario) is { } path ? ScenarioFile.Read(path, grid, start, field.RtuNames)
            : [];
        var run = new SimulationRun(start, ReadEnd(parsed, simulator), ReadStep(parsed), scenario);
        grid.RefuseLoadGaps(run.Start, run.End);
        var isDirect = ReadDirect(parsed);
        var folder = parsed.GetValue(_out);
        if (folder is not null)
        {
            OutputFolder.Create(folder);
        }

        ems = ems with { KeepsPrices = folder is not null };
        var models = new ModelCache(ModelCache.Folder, _terminal.Error) { ShowsProgress = false };
        var log = isDirect
            ? await RunAsync(run, new DirectPlatform(grid, ems, field, models.LoadOrTrain), policy, folder, cancellation)
            : await ThroughChainAsync(parsed, grid, run, policy, cancellation);
        var report = new SimulationReport(grid, log);
        if (folder is not null)
        {
            _terminal.Error.WriteLine($"Wrote {await report.SaveAsync(folder, format, cancellation)}");
        }

        if (policy.IsCaller)
        {
            Caller.SendSummary(report.Summary, _terminal);
        }
        else if (parsed.GetValue(_case.Json))
        {
            _terminal.WriteJson(report.Summary);
        }
        else
        {
            report.Print(_terminal);
        }

        return ExitCode.Done;
    }

    private async Task<RunLog> ThroughChainAsync(
        ParseResult parsed, GridCase grid, SimulationRun run, PolicyChoice policy, CancellationToken cancellation)
    {
        var temporary = parsed.GetValue(_platform.Data) is null ? Directory.CreateTempSubdirectory("tdrc-simulate-") : null;
        try
        {
            var folder = temporary?.FullName ?? parsed.GetRequiredValue(_platform.Data);
            // The scenario is given below, where a file in the settings would be given twice.
            var plan = _platform.Plan(
                parsed, grid, folder, [.. ChainPlatform.Settings(run.Start), .. policy.Settings, ("Gateway:Scenario", "")]);
            (string, string?)[] defaults = [("Fep:SyncToDisk", "false"), ("Logging:LogLevel:Tdrc.Ems", "Error")];
            await using var platform = await Platform.StartAsync(plan with { Settings = [.. defaults, .. plan.Settings] }, cancellation);
            var chain = new ChainPlatform(platform);

            // The gateway goes on from where the history ends, so a database from later would also look like a folder from later.
            var isDatabaseApart = plan.DatabaseUrl is not null || temporary is not null;
            if (isDatabaseApart && platform.Scada.StoredUntil > run.Start.AddSeconds(1))
            {
                throw new InputException(
                    "--db", "", $"the database holds measurements from after {TimeText.Format(run.Start)}; use an empty one");
            }

            if (chain.Read(simulator => simulator.Time) is var reached && reached > run.Start)
            {
                throw new InputException(folder, "", $"the run in this folder has reached {TimeText.Format(reached)}; use an empty folder");
            }

            await platform.WaitUntilReadyAsync(cancellation);
            RunLog log = new();
            await platform.WatchAsync(async stop => log = await RunAsync(run, chain, policy, parsed.GetValue(_out), stop), cancellation);
            return log;
        }
        finally
        {
            temporary?.Delete(recursive: true);
        }
    }

    /// <param name="folder">Where each plan is written as it is made; null for nowhere.</param>
    private async Task<RunLog> RunAsync(
        SimulationRun run, ILockstepPlatform platform, PolicyChoice policy, string? folder, CancellationToken cancellation)
    {
        var plans = 0;
        if (folder is not null)
        {
            platform.Journal.PlanMade += plan => PlanFile.Write(plan, ++plans, folder);
        }

        if (policy.IsCaller)
        {
            using var gone = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            platform.Policy = Caller.AsPolicy(platform, _terminal, gone);
            return await run.RunAsync(platform, _ => { }, gone.Token);
        }

        await using var python = await policy.StartAsync(TextWriter.Synchronized(_terminal.Error), cancellation);
        platform.Policy = python?.Policy;
        return await _terminal.Progress.Progress().AutoClear(true).StartAsync(context =>
        {
            var bar = context.AddTask("Simulation", maxValue: 1);
            return run.RunAsync(platform, time => bar.Value = (time - run.Start) / (run.End - run.Start), cancellation);
        });
    }

    private DateTimeOffset ReadEnd(ParseResult parsed, GridSimulator simulator)
    {
        var text = parsed.GetRequiredValue(_hours);
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var hours)
            || hours is not (>= 0.01 and <= MostHours))
        {
            throw new InputException(_hours.Name, "", $"{Spelling.Quote(text)} is not a number from 0.01 to {MostHours}");
        }

        var end = simulator.Time.AddSeconds(Math.Round(hours * 3600));
        return end <= simulator.RecordsEnd ? end : throw new InputException(
            _hours.Name, "",
                $"the run would end at {TimeText.Format(end)}, and the case's records end at {TimeText.Format(simulator.RecordsEnd)}");
    }

    private TimeSpan ReadStep(ParseResult parsed) => parsed.GetValue(_step) is > 0 and var seconds && 900 % seconds == 0
        ? TimeSpan.FromSeconds(seconds)
        : throw new InputException(_step.Name, "", $"{parsed.GetValue(_step)} does not divide the 900 seconds between two dispatches");

    private bool ReadDirect(ParseResult parsed) =>
        parsed.GetValue(_direct)
            && Array.Find([_platform.Database, _platform.Mqtt, _platform.Data], option => parsed.GetValue(option) is not null) is { } unused
            ? throw new InputException(unused.Name, "", $"{_direct.Name} runs no services, so it has no use for this")
            : parsed.GetValue(_direct);
}
