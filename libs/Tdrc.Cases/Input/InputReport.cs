namespace Tdrc.Cases;

/// <summary>Collects what readers find, so that a user sees every problem at once.</summary>
public sealed class InputReport
{
    private const int MaxListedPerSource = 200;

    private readonly List<InputProblem> _problems = [];
    private readonly List<InputProblem> _notes = [];
    private readonly Dictionary<string, int> _countBySource = [];

    /// <summary>Faults that stop the work.</summary>
    public IReadOnlyList<InputProblem> Problems =>
    [
        .. _problems,
        .. _countBySource.Where(source => source.Value > MaxListedPerSource)
            .Select(source => new InputProblem(source.Key, "", $"{source.Value - MaxListedPerSource} more problems are not listed")),
    ];

    /// <summary>What was assumed, ignored or adjusted. The work goes on.</summary>
    public IReadOnlyList<InputProblem> Notes => _notes;

    /// <summary>All problems so far, listed or not.</summary>
    public int ProblemCount { get; private set; }

    public void Fail(string source, string place, string cause)
    {
        ProblemCount++;
        if ((_countBySource[source] = _countBySource.GetValueOrDefault(source) + 1) <= MaxListedPerSource)
        {
            _problems.Add(new InputProblem(source, place, cause));
        }
    }

    public void Note(string source, string place, string text) => _notes.Add(new InputProblem(source, place, text));

    public void ThrowIfAny()
    {
        if (ProblemCount > 0)
        {
            throw new InputException(Problems);
        }
    }

    /// <summary>Runs a reader that may give up on its file; the other files are then still read.</summary>
    internal T? Try<T>(Func<T?> read)
        where T : class
    {
        T? result = null;
        Try(() => { result = read(); });
        return result;
    }

    internal void Try(Action read)
    {
        try
        {
            read();
        }
        catch (InputException fault)
        {
            foreach (var problem in fault.Problems)
            {
                Fail(problem.Source, problem.Place, problem.Cause);
            }
        }
    }
}
