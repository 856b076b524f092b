using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Cli.Simulate;
using Tdrc.Dispatch;

namespace Tdrc.Cli;

/// <summary>A case with the source of its outlook.</summary>
/// <param name="Days">Makes the outlook from the settings. Null where it is fixed.</param>
/// <param name="ProblemFor">The problem under given settings.</param>
internal sealed record Horizon(GridCase Grid, DayOutlooks? Days, Func<StudySettings, DispatchProblem> ProblemFor)
{
    /// <summary>Turns the seed of the scenarios into another.</summary>
    private const int FreshSeedBits = 0x5EED;

    public bool IsForecast => Days is not null;

    /// <summary>Whether a key can change anything: some only shape an outlook that is forecast.</summary>
    public bool Heeds(string key) =>
        IsForecast || key is not ("clusters" or "scenarios" or "band" or "load_error" or "seed" or "period_minutes" or "horizon_h");

    /// <summary>Samples without end, by another draw than the one that made the problem's scenarios.</summary>
    /// <param name="source">The flag to blame if a fixed outlook states too little.</param>
    public IEnumerable<WindScenario> FreshSamples(DispatchProblem problem, string source, CancellationToken cancellation)
    {
        var seed = problem.Settings.Seed ^ FreshSeedBits;
        return Days?.Samples(problem.Settings with { Seed = seed }, cancellation) ?? StatedWind.Samples(problem, seed, source);
    }
}

/// <summary>CASE with <c>--outlook</c>, <c>--day</c> or <c>--plan</c>, or a PGLib-UC file by itself.</summary>
internal sealed class HorizonOptions
{
    private readonly Option<string> _outlook =
        new("--outlook") { Description = "An outlook folder that fixes the wind.", HelpName = "DIR" };
    private readonly TimeOption _day = new("--day", "Forecast this day from the wind before it.", "DATE");
    private readonly Option<string> _plan =
        new("--plan") { Description = "A day-ahead plan of the EMS, to solve again.", HelpName = "FILE" };

    public CaseOptions Case { get; } = new();

    public void AddTo(Command command)
    {
        Case.Case.Description = "A case folder, `demo` for the built-in synthetic grid, or a PGLib-UC file.";
        command.Add(_outlook);
        command.Add(_day);
        command.Add(_plan);
        Case.AddTo(command);
    }

    /// <summary>CASE, if it is an instance of UnitCommitment.jl, which has a model of its own and no <see cref="Horizon"/>.</summary>
    /// <param name="others">The command's own options that such an instance has no use for.</param>
    public string? ScucPath(ParseResult parsed, params Option[] others)
    {
        var path = parsed.GetRequiredValue(Case.Case);
        if (!JsonKinds.IsJsonFile(path) || JsonKinds.Of(path) != JsonKind.UnitCommitmentJl)
        {
            return null;
        }

        return Array.Find<Option>([_outlook, _day, _plan, Case.Set, .. others], option => parsed.GetResult(option) is not null) is { } idle
            ? throw new InputException(
                path, "", $"an instance of UnitCommitment.jl has its own horizon and settings, so it takes no {idle.Name}")
            : path;
    }

    /// <param name="heeded">Keys that the command has its own use for.</param>
    public Horizon Read(ParseResult parsed, Terminal terminal, CancellationToken cancellation, params string[] heeded)
    {
        var horizon = Open(parsed, terminal, cancellation);
        var keys = Case.Overrides(parsed).Select(assignment => assignment.Split('=')[0].Trim());
        foreach (var key in keys.Where(key => !horizon.Heeds(key) && !heeded.Contains(key)))
        {
            terminal.Error.WriteLine($"note: {key} shapes a forecast, so it has no effect without --day");
        }

        return horizon;
    }

    private Horizon Open(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var (path, folder, hasDay) = (parsed.GetRequiredValue(Case.Case), parsed.GetValue(_outlook), parsed.GetValue(_day) is not null);
        if (JsonKinds.IsJsonFile(path))
        {
            return folder is null && !hasDay && parsed.GetValue(_plan) is null
                ? OpenInstance(path, Case.Overrides(parsed))
                : throw new InputException(
                    path, "", "a PGLib-UC file has its own horizon, so it takes neither --outlook nor --day nor --plan");
        }

        var grid = Case.Load(parsed, terminal);
        if (parsed.GetValue(_plan) is { } planFile)
        {
            var stored = folder is null && !hasDay
                ? PlanFile.ReadProblem(planFile, grid)
                : throw new InputException(_plan.Name, "", "a plan has its own horizon, so it takes neither --outlook nor --day");
            grid = grid with { Settings = StudyKeys.Apply(stored.Settings, Case.Overrides(parsed)) };
            return new Horizon(grid, null, settings => stored with { Settings = settings });
        }

        if ((folder is not null) == hasDay)
        {
            throw new InputException("--outlook, --day", "", "give exactly one of them");
        }

        if (folder is not null)
        {
            var problem = DispatchProblem.For(grid, OutlookFolder.Read(folder, grid));
            return new Horizon(grid, null, settings => problem with { Settings = settings });
        }

        var days = new DayOutlooks(grid, _day.Read(parsed, grid).GetValueOrDefault(), terminal);
        return new Horizon(grid, days, settings =>
            DispatchProblem.For(grid with { Settings = settings }, days.For(settings, cancellation)));
    }

    private static Horizon OpenInstance(string path, IReadOnlyList<string> overrides)
    {
        var instance = JsonKinds.Of(path) switch
        {
            JsonKind.Network => throw new InputException(path, "", "is a network; `tdrc init DIR --from FILE` starts a case from it"),
            JsonKind.UnitCommitmentJl =>
                throw new InputException(path, "", "is an instance of UnitCommitment.jl, which only `tdrc solve` takes"),
            _ => PglibUcFile.Read(path),
        };
        var problem = DispatchProblem.For(instance);
        var grid = instance.Grid with { Settings = StudyKeys.Apply(instance.Grid.Settings, overrides) };
        return new Horizon(grid, null, settings => problem with { Settings = settings });
    }
}
