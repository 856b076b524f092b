using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// The paper's algorithms and the extensive form. Each round solves the master as a MILP, solves the subproblems at its schedule,
/// and gives the master what the algorithm prescribes.
/// </summary>
internal sealed class Decomposition(Instance instance, Search search, SecondStage second)
{
    private readonly FirstStage _first = new(instance);
    private readonly List<NetworkRows> _blocks = [];
    private readonly Algorithm _algorithm = search.Options.Algorithm;
    private Penalties? _penalties;

    private LinearModel Model => _first.Model;

    private bool HasAllLines => _algorithm != Algorithm.CcgLazy;

    public void Run()
    {
        Begin();
        using var solver = Solver.Open(search.Options.Solver, Model);
        var gap = search.Milp.Gap;
        double[]? start = null;
        while (!search.IsOver)
        {
            var master = solver.SolveMilp(search.Milp with { Gap = gap, Start = start, OnBound = search.Raise }, search.Stop);
            search.Raise(master.Status == SolveStatus.Infeasible ? double.PositiveInfinity : master.Bound);
            if (!master.HasValues)
            {
                return;
            }

            var rows = Model.Rows.Length;
            Refine(master.Values);
            start = [.. master.Values, .. new double[Model.Columns.Length - master.Values.Length]];
            if (Model.Rows.Length == rows && !search.IsOver)
            {
                gap = search.Narrow(gap);
            }
        }
    }

    private void Begin()
    {
        if (HasAllLines)
        {
            Array.ForEach(_first.Periods, period => period.Network.AddAllRatings());
        }

        if (_algorithm == Algorithm.Extensive)
        {
            _penalties = new Penalties(_first);
            AddBlocks(_penalties.Columns);
        }
        else if (_algorithm != Algorithm.Benders)
        {
            AddCopies(Arrays.Of(instance.Scenarios.Length, instance.Periods, (s, _) => instance.Scenarios[s].Probability));
        }
    }

    private void Refine(double[] values)
    {
        var evaluation = second.Evaluate(_first, values);
        var keepsLines = _first.AddViolatedLines(values) == 0;
        var overlaps = _first.Directions.Overlaps(values);
        _first.Directions.AddBinaries(overlaps);
        if (keepsLines && overlaps.Count == 0 && evaluation.IsFeasible)
        {
            search.Offer(new ScheduleReader(_first, values, evaluation).Read());
        }

        if (search.IsOver || evaluation.Cost <= values[_first.Recourse] + 1e-5 + (1e-9 * values[_first.Recourse]))
        {
            return;
        }

        if (_penalties is not null)
        {
            _penalties.AddViolatedDistribution(values);
        }
        else if (_blocks.Sum(block => block.AddViolated(values)) == 0)
        {
            if (_algorithm != Algorithm.Benders)
            {
                AddCopies(evaluation.Weights);
            }

            if (_algorithm is Algorithm.Benders or Algorithm.HpsPaper)
            {
                AddCuts(evaluation);
            }
        }
    }

    // A new copy of every scenario, weighted by one distribution (47, 48).
    private void AddCopies(double[][] weights)
    {
        var penalties = Arrays.Of(weights.Length, instance.Periods, (_, _) => Model.AddColumn(0, double.PositiveInfinity));
        AddBlocks(penalties);
        var expected = penalties.SelectMany((scenario, s) => scenario.Select((column, t) => new Term(column, -weights[s][t])));
        Model.AddAtLeast(0, [(_first.Recourse, 1), .. expected]);
    }

    private void AddBlocks(int[][] penalties)
    {
        foreach (var (scenario, columns) in instance.Scenarios.Zip(penalties))
        {
            foreach (var (t, penalty) in columns.Index())
            {
                _blocks.Add(RecourseBlock.Add(_first, scenario, t, penalty));
                if (HasAllLines)
                {
                    _blocks[^1].AddAllRatings();
                }
            }
        }
    }

    // One cut on the worst expectation (49), and one for each subproblem that has no solution.
    private void AddCuts(Evaluation evaluation)
    {
        List<Term> cut = [(_first.Recourse, -1)];
        var intercept = 0.0;
        foreach (var (s, scenario) in instance.Scenarios.Index())
        {
            foreach (var (t, facet) in evaluation.Outcomes[s].Select(outcome => outcome.Facet).Index())
            {
                if (facet.IsFeasibility)
                {
                    Model.AddAtMost(-facet.Intercept(instance, scenario, t), [.. facet.Slope(_first.Dispatchables, t, 1)]);
                    continue;
                }

                var weight = evaluation.Weights[s][t] * instance.Hours;
                intercept += weight * facet.Intercept(instance, scenario, t);
                cut.AddRange(facet.Slope(_first.Dispatchables, t, weight));
            }
        }

        Model.AddAtMost(-intercept, [.. cut]);
    }
}
