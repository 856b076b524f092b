namespace Tdrc.Dispatch;

/// <summary>What a first stage leads to. Both tables are by scenario, then period.</summary>
/// <param name="Weights">The worst distribution; of the feasible outcomes alone, if some are not.</param>
internal sealed record Evaluation(Outcome[][] Outcomes, double[][] Weights)
{
    public bool IsFeasible => Outcomes.All(scenario => scenario.All(outcome => outcome.Response is not null));

    public double Cost => IsFeasible ? Expected((s, t) => Outcomes[s][t].Cost) : double.PositiveInfinity;

    public double Expected(Func<int, int, double> value) =>
        Weights.Select((row, s) => row.Select((weight, t) => weight * value(s, t)).Sum()).Sum();
}

/// <summary>Solves the subproblems of all periods, in parallel.</summary>
internal sealed class SecondStage(Instance instance, SolveOptions options) : IDisposable
{
    private readonly Subproblem[] _periods =
        Arrays.Of(instance.Scenarios.Length == 0 ? 0 : instance.Periods, t => new Subproblem(instance, t, options.Solver));

    public Evaluation Evaluate(FirstStage first, double[] values)
    {
        var byPeriod = Arrays.InParallel(_periods.Length, options.Threads, t => _periods[t].Solve(first.Ranges(values, t)));
        var outcomes = Arrays.Of(instance.Scenarios.Length, instance.Periods, (s, t) => byPeriod[t][s]);
        var costs = Arrays.Of(outcomes.Length, instance.Periods, (s, t) => outcomes[s][t].Response is null ? 0 : outcomes[s][t].Cost);
        return new Evaluation(outcomes, outcomes.Length == 0 ? [] : instance.Ambiguity.Worst(costs));
    }

    public void Dispose() => Array.ForEach(_periods, period => period.Dispose());
}
