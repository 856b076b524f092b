using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Cli.Policies;

/// <summary>What <c>--policy</c> names: the EMS under some settings, or a user's file.</summary>
/// <param name="Name">As it was typed.</param>
internal sealed record PolicyChoice(string Name)
{
    public const string Help =
        "tdrc, paper, stochastic or robust, each with an optional :key=value,... of study.json; fixed:MW; or FILE.py";

    private const string Fixed = "fixed";

    /// <summary>The sizes that <c>fixed</c> alone stands for, as shares of the farms' capacity.</summary>
    private static readonly double[] FixedShares = [0.05, 0.1, 0.2, 0.3];

    private static readonly OrderedDictionary<string, string[]> BuiltIn = new()
    {
        ["tdrc"] = [],
        ["paper"] = ["band=independent"],
        ["stochastic"] = ["ambiguity=stochastic"],
        ["robust"] = ["ambiguity=robust"],
    };

    public static IReadOnlyList<string> Names { get; } = [.. BuiltIn.Keys, Fixed];

    /// <summary>Of <c>study.json</c>.</summary>
    public IReadOnlyList<string> Overrides { get; init; } = [];

    public double? FixedReserveMw { get; init; }

    /// <summary>Null for a policy that is built in.</summary>
    public string? PythonFile { get; init; }

    public bool IsCaller => Name == Caller.Name;

    /// <summary>What it lays over the services' settings. A caller may take its time, as in a debugger.</summary>
    public IEnumerable<(string Key, string? Value)> Settings =>
        IsCaller ? [("Ems:PolicyTimeLimitSeconds", "2000000")]
        : FixedReserveMw is { } mw ? [("Ems:FixedReserveMw", mw.ToString(CultureInfo.InvariantCulture))]
        : [];

    public static PolicyChoice ParseOrCaller(string text, string source, GridCase grid) =>
        text == Caller.Name ? new PolicyChoice(text) : Parse(text, source, grid);

    /// <summary>As <see cref="Parse"/>, where <c>fixed</c> with no size stands for several.</summary>
    public static IEnumerable<PolicyChoice> ParseMany(string text, string source, GridCase grid) => text != Fixed
        ? [Parse(text, source, grid)]
        : FixedShares.Select(share => Math.Round(share * grid.Farms.Sum(farm => farm.CapacityMw))).Distinct()
            .Select(mw => Parse(FormattableString.Invariant($"{Fixed}:{mw}"), source, grid));

    public GridCase Apply(GridCase grid) => grid with { Settings = StudyKeys.Apply(grid.Settings, Overrides) };

    /// <returns>Null for a policy that is built in.</returns>
    public async Task<PythonPolicy?> StartAsync(TextWriter log, CancellationToken cancellation) =>
        PythonFile is null ? null : await PythonPolicy.StartAsync(PythonFile, log, cancellation);

    /// <exception cref="InputException">It names no policy.</exception>
    private static PolicyChoice Parse(string text, string source, GridCase grid)
    {
        if (PythonPolicy.IsFile(text))
        {
            return new PolicyChoice(text) { PythonFile = PythonPolicy.RequireFile(text) };
        }

        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        if (parts[0] == Fixed)
        {
            return parts is [_, var size] && double.TryParse(size, NumberStyles.Float, CultureInfo.InvariantCulture, out var mw)
                && mw is >= 0 and <= 1e7
                ? new PolicyChoice(text) { FixedReserveMw = mw }
                : throw new InputException(source, "", $"{Spelling.Quote(text)} needs a reserve in MW, as in {Fixed}:120");
        }

        if (!BuiltIn.TryGetValue(parts[0], out var overrides))
        {
            throw new InputException(source, "", $"{Spelling.Quote(text)} is no policy; give {Help}");
        }

        var choice = new PolicyChoice(text) { Overrides = [.. overrides, .. parts.Skip(1).SelectMany(list => list.Split(','))] };
        _ = StudyKeys.Apply(grid.Settings, choice.Overrides, source);
        return choice;
    }
}
