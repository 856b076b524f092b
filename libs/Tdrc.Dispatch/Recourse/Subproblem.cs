using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The second stage's answer to one scenario in one period.</summary>
/// <param name="Response">Null if no dispatch is feasible; the facet then cuts the first stage off.</param>
internal sealed record Outcome(double Cost, Facet Facet, Response? Response);

/// <summary>The second-stage LP of one period (24-33), in $ per hour. The scenarios take turns in it, and share its line limits.</summary>
internal sealed class Subproblem : IDisposable
{
    // What the master's own tolerances can leave behind.
    private const double FeasibleMw = 1e-5;

    private readonly Instance _instance;
    private readonly int _t;
    private readonly LinearModel _model = new();
    private readonly ISolver _solver;
    private readonly Injection[] _outputs;
    private readonly Injection[] _used;
    private readonly Injection[] _shed;
    private readonly Injection[] _surplus;
    private readonly Dictionary<int, int> _overloads = [];
    private readonly NetworkRows _network;
    private (double LowMw, double HighMw)[]? _lastRanges;
    private double[]? _lastLoadMw;
    private Outcome[] _lastOutcomes = [];
    private bool _seeksFeasibility;

    public Subproblem(Instance instance, int t, SolverKind solver)
    {
        (_instance, _t) = (instance, t);
        Injection[] At(IEnumerable<int> buses, int sign = 1) => [.. buses.Select(bus => new Injection(bus, _model.AddColumn(0, 0), sign))];
        _outputs = At(instance.DispatchableBuses);
        _used = At(instance.FarmBuses);
        _shed = At(instance.ShedBuses(t));
        _surplus = At(instance.SurplusBuses(t), -1);
        _network = new NetworkRows(_model, instance.Grid, [.. _outputs, .. _used, .. _shed, .. _surplus], instance.LoadMw[t])
        {
            RatingMw = instance.ScenarioRatingMw[t],
            Overload = Overload,
        };
        SetObjective(seeksFeasibility: false);
        _solver = Solver.Open(solver, _model);
    }

    private IEnumerable<int> Slacks => _surplus.Select(surplus => surplus.Column).Concat(_overloads.Values);

    /// <returns>By scenario.</returns>
    public Outcome[] Solve((double LowMw, double HighMw)[] ranges)
    {
        if (_lastLoadMw != _instance.LoadMw[_t] || _lastRanges?.Zip(ranges).All(pair => Distance(pair.First, pair.Second) < 1e-9) != true)
        {
            _lastLoadMw = _instance.LoadMw[_t];
            _lastRanges = ranges;
            _lastOutcomes = Array.ConvertAll(_instance.Scenarios, scenario => Solve(ranges, scenario.WindMw[_t], scenario.LoadMw[_t]));
        }

        return _lastOutcomes;
    }

    /// <summary>The answer to any wind, by farm, and load, by bus.</summary>
    public Outcome Solve((double LowMw, double HighMw)[] ranges, double[] windMw, double[] loadMw)
    {
        foreach (var (output, range) in _outputs.Zip(ranges))
        {
            _model.SetBounds(output.Column, range.LowMw, range.HighMw);
        }

        _network.SetLoad(loadMw);
        Array.ForEach(_shed, shed => _model.SetBounds(shed.Column, 0, loadMw[shed.Bus]));
        foreach (var (used, mw) in _used.Zip(windMw))
        {
            _model.SetBounds(used.Column, 0, mw);
        }

        var solution = SolveWithLines();
        if (solution.Status != SolveStatus.Optimal)
        {
            SetObjective(seeksFeasibility: true);
            var nearest = Required(SolveWithLines());
            SetObjective(seeksFeasibility: false);
            if (nearest.Objective > FeasibleMw)
            {
                return new Outcome(double.PositiveInfinity, FacetOf(nearest, isFeasibility: true), null);
            }

            solution = SolveWithinTolerance();
        }

        var cost = solution.Objective + (_instance.Settings.CurtailCostPerMwh * windMw.Sum());
        return new Outcome(Math.Max(0, cost) * _instance.Hours, FacetOf(solution, isFeasibility: false), ResponseOf(solution.Values));
    }

    public void Dispose() => _solver.Dispose();

    private static double Distance((double LowMw, double HighMw) a, (double LowMw, double HighMw) b) =>
        Math.Abs(a.LowMw - b.LowMw) + Math.Abs(a.HighMw - b.HighMw);

    private Solution SolveWithinTolerance()
    {
        foreach (var slack in Slacks)
        {
            _model.SetBounds(slack, 0, 2 * FeasibleMw);
        }

        var solution = Required(SolveWithLines());
        SetObjective(seeksFeasibility: false);
        return solution;
    }

    private Solution SolveWithLines()
    {
        while (true)
        {
            var solution = _solver.SolveLp(CancellationToken.None);
            if (solution.Status != SolveStatus.Optimal || _network.AddViolated(solution.Values) == 0)
            {
                return solution;
            }
        }
    }

    private static Solution Required(Solution solution) =>
        solution.Status == SolveStatus.Optimal ? solution : throw new SolverFailedException("A relaxed second stage had no solution.");

    // Seeking feasibility is the paper's relaxed subproblem (50-53) in the limit of a large penalty: only the violation counts.
    private void SetObjective(bool seeksFeasibility)
    {
        _seeksFeasibility = seeksFeasibility;
        Array.ForEach(_used, used => _model.SetCost(used.Column, seeksFeasibility ? 0 : -_instance.Settings.CurtailCostPerMwh));
        Array.ForEach(_shed, shed => _model.SetCost(shed.Column, seeksFeasibility ? 0 : _instance.Settings.ShedCostPerMwh));
        Array.ForEach(_surplus, surplus => SetSlack(surplus.Column, _instance.Elastic?.SurplusPerMwh));
        foreach (var overload in _overloads.Values)
        {
            SetSlack(overload, _instance.Elastic?.OverloadPerMwh);
        }
    }

    private void SetSlack(int column, double? perMwh)
    {
        _model.SetBounds(column, 0, _seeksFeasibility || perMwh is not null ? double.PositiveInfinity : 0);
        _model.SetCost(column, _seeksFeasibility ? 1 : perMwh ?? 0);
    }

    private int Overload(LineLimit limit)
    {
        if (!_overloads.TryGetValue(limit.Branch, out var column))
        {
            column = _overloads[limit.Branch] = _model.AddColumn(0, 0);
            SetSlack(column, _instance.Elastic?.OverloadPerMwh);
        }

        return column;
    }

    private Facet FacetOf(Solution solution, bool isFeasibility)
    {
        var (prices, constant) = _network.Prices(solution.Duals);
        return new Facet(prices, constant, isFeasibility) { Limits = [.. _network.PricedLimits(solution.Duals)] };
    }

    private Response ResponseOf(double[] values)
    {
        double[] ByBus(Injection[] injections)
        {
            var mw = new double[_instance.Grid.BusCount];
            Array.ForEach(injections, injection => mw[injection.Bus] = Math.Max(0, values[injection.Column]));
            return mw;
        }

        double[] InOrder(Injection[] injections) => Array.ConvertAll(injections, injection => values[injection.Column]);
        var units = _instance.Units.Length;
        return new Response(InOrder(_outputs[..units]), InOrder(_used), ByBus(_shed), ByBus(_surplus))
        {
            StoreMw = InOrder(_outputs[units..]),
        };
    }
}
