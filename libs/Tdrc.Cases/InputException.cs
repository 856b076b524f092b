namespace Tdrc.Cases;

/// <summary>One fault in what a user gave us.</summary>
/// <param name="Source">A file's path, or the flag or setting at fault.</param>
/// <param name="Place">Where in the source, such as "line 4, column p_max_mw"; empty for the source as a whole.</param>
public sealed record InputProblem(string Source, string Place, string Cause)
{
    public override string ToString() => Place.Length == 0 ? $"{Source}: {Cause}" : $"{Source}, {Place}: {Cause}";
}

/// <summary>Bad input. The message is one line, for the first problem; programs exit with code 2 on it.</summary>
public sealed class InputException(IReadOnlyList<InputProblem> problems) : Exception(Summarise(problems))
{
    public InputException(string source, string place, string cause)
        : this([new InputProblem(source, place, cause)])
    {
    }

    public IReadOnlyList<InputProblem> Problems { get; } = problems;

    private static string Summarise(IReadOnlyList<InputProblem> problems) =>
        (problems.Count == 1 ? $"{problems[0]}" : $"{problems[0]} (and {problems.Count - 1} more; for a case, `tdrc check` lists them)")
        .ReplaceLineEndings(" ");
}
