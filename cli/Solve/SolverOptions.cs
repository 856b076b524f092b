using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Solvers;

namespace Tdrc.Cli;

/// <summary>The flags that say how to solve. A study can vary each of them as a key.</summary>
internal sealed class SolverOptions
{
    private readonly Dictionary<string, Option<string>> _flags = new()
    {
        ["algorithm"] = Flag("--algorithm", "A", $"One of {string.Join(", ", EnumText.Names<Algorithm>())}. The default is hps."),
        ["solver"] = Flag("--solver", "S", $"One of {string.Join(", ", EnumText.Names<SolverKind>())}. The default is highs."),
        ["gap"] = Flag("--gap", "G", "Stop at this proven relative gap. The default is 1e-4."),
        ["time_limit"] = Flag("--time-limit", "SECONDS", "Return the best schedule after this long. Ctrl-C does the same at once."),
        ["threads"] = Flag("--threads", "N", "The most cores to keep busy. The default is all."),
    };

    public bool Has(string key) => _flags.ContainsKey(key);

    public void AddTo(Command command)
    {
        foreach (var flag in _flags.Values)
        {
            command.Add(flag);
        }
    }

    public SolveOptions Read(ParseResult parsed) => _flags.Aggregate(
        new SolveOptions(),
        (options, flag) => parsed.GetValue(flag.Value) is { } text ? With(options, flag.Key, text, flag.Value.Name) : options);

    /// <param name="source">The flag to blame.</param>
    public static SolveOptions With(SolveOptions options, string key, string text, string source)
    {
        double Number(string rule, Func<double, bool> holds) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && holds(value)
                ? value
                : throw new InputException(source, "", $"{Spelling.Quote(text)} is not {rule}");

        return key switch
        {
            "algorithm" => options with { Algorithm = EnumText.Parse<Algorithm>(text, source) },
            "solver" => options with { Solver = Installed(EnumText.Parse<SolverKind>(text, source), source) },
            "gap" => options with { Gap = Number("a share from 0 to below 1, such as 1e-4", gap => gap is >= 0 and < 1) },
            "time_limit" =>
                options with { TimeLimit = TimeSpan.FromSeconds(Number("a number of seconds from 0 to 1e9", s => s is >= 0 and <= 1e9)) },
            _ => options with { Threads = (int)Number("a whole number from 1 to 1024", n => n is >= 1 and <= 1024 && double.IsInteger(n)) },
        };
    }

    private static SolverKind Installed(SolverKind kind, string source)
    {
        try
        {
            Solver.Open(kind, new LinearModel()).Dispose();
            return kind;
        }
        catch (SolverUnavailableException fault)
        {
            throw new InputException(source, "", fault.Message);
        }
    }

    private static Option<string> Flag(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };
}
