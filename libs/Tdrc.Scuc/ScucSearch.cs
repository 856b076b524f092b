using System.Diagnostics;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>
/// Solves the LP relaxation for a bound and rounds it up for a first schedule. Then, while a gap remains: a small MILP over the
/// commitments that the LP left open, and the whole MILP. Line limits join the model whenever a solution violates them.
/// </summary>
internal sealed class ScucSearch(ScucModel model, ScucOptions options, Stopwatch clock, CancellationToken stop) : IDisposable
{
    /// <summary>A commitment is left open if the LP's is not the same whole number for this many periods on both sides.</summary>
    private const int OpenPeriods = 2;

    private const double NearShare = 0.02;
    private const int SmallMilpRounds = 3;
    private const int SmallMilpNodes = 500;

    private readonly ISolver _solver = Solver.Open(options.Solver, model.Lp);
    private readonly int[] _binaries =
        [.. Enumerable.Range(0, model.Lp.Columns.Length).Where(column => model.Lp.Columns[column].IsInteger)];

    /// <summary>The best dispatch of the best commitment so far.</summary>
    public Solution? Best { get; private set; }

    public double LowerBound { get; private set; } = double.NegativeInfinity;

    private double Cost => Best?.Objective ?? double.PositiveInfinity;

    public SolveStatus Run()
    {
        var relaxed = Tighten(stop);
        if (relaxed.Status != SolveStatus.Optimal)
        {
            return relaxed.Status;
        }

        Raise(relaxed.Objective);
        model.Balance.AddNear(relaxed.Values, NearShare);
        Offer(relaxed with { Values = Array.ConvertAll(relaxed.Values, value => Math.Ceiling(value - 1e-6)) });
        var settled = Settled(relaxed.Values);
        for (var round = 0; round < SmallMilpRounds && !IsProven(Cost) && !stop.IsCancellationRequested; round++)
        {
            var rowsBefore = model.Lp.Rows.Length;
            Offer(WithFixed(settled, () => SolveMilp(isWhole: false)));
            if (model.Lp.Rows.Length == rowsBefore)
            {
                break;
            }
        }

        while (!IsProven(Cost) && !stop.IsCancellationRequested)
        {
            var rowsBefore = model.Lp.Rows.Length;
            var milp = WithFixed(TooDearToChange(relaxed), () => SolveMilp(isWhole: true));
            if (milp.Status == SolveStatus.Infeasible && Best is null)
            {
                return SolveStatus.Infeasible;
            }

            Raise(milp.Status == SolveStatus.Infeasible ? Cost : Math.Min(milp.Bound, Cost));
            Offer(milp);
            if (milp.Status == SolveStatus.Optimal && model.Lp.Rows.Length == rowsBefore)
            {
                // The solver has closed the gap by its own measure, and no limit is missing.
                return Best is null ? throw new SolverFailedException("The MILP's commitment has no dispatch.") : SolveStatus.Optimal;
            }
        }

        return IsProven(Cost) ? SolveStatus.Optimal : SolveStatus.Stopped;
    }

    /// <summary>The best commitment's dispatch in the model as it is now.</summary>
    public Solution DispatchBest() => WithFixed(CommitmentOf(Best!), () => _solver.SolveLp(stop));

    public void Dispose() => _solver.Dispose();

    private bool IsProven(double cost) => double.IsFinite(cost) && cost - LowerBound <= (options.Gap * Math.Max(1, Math.Abs(cost))) + 1e-7;

    private Solution Tighten(CancellationToken cancellation)
    {
        while (true)
        {
            var lp = _solver.SolveLp(cancellation);
            if (lp.Status != SolveStatus.Optimal || model.Balance.AddViolated(lp.Values) == 0)
            {
                return lp;
            }
        }
    }

    /// <param name="isWhole">False if commitments are fixed by guess, so that the MILP's bound is none for the instance.</param>
    private Solution SolveMilp(bool isWhole)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var milp = new MilpOptions
        {
            Gap = isWhole ? options.Gap : options.Gap / 4,
            TimeLimit = options.TimeLimit - clock.Elapsed,
            NodeLimit = isWhole ? null : SmallMilpNodes,
            Start = Best is null ? null : [.. Enumerable.Range(0, model.Lp.Columns.Length).Select(Best.Values.At)],
            OnBound = isWhole ? bound => Raise(Math.Min(bound, Cost)) : null,
            OnSolution = (_, cost) =>
            {
                if (!isWhole && IsProven(cost))
                {
                    enough.Cancel();
                }
            },
        };
        return _solver.SolveMilp(milp, enough.Token);
    }

    /// <summary>Dispatches a MILP's commitment under every line limit. This runs to its end, also after the time limit.</summary>
    private void Offer(Solution milp)
    {
        if (!milp.HasValues)
        {
            return;
        }

        var lp = WithFixed(CommitmentOf(milp), () => Tighten(CancellationToken.None));
        if (lp.Status == SolveStatus.Optimal && lp.Objective < Cost)
        {
            Best = lp;
            options.Progress?.Invoke(clock.Elapsed.TotalSeconds, LowerBound, Cost);
        }
    }

    private Dictionary<int, double> CommitmentOf(Solution solution) =>
        _binaries.ToDictionary(column => column, column => Math.Round(solution.Values[column]));

    private void Raise(double bound)
    {
        if (bound > LowerBound)
        {
            LowerBound = bound;
            options.Progress?.Invoke(clock.Elapsed.TotalSeconds, LowerBound, Cost);
        }
    }

    private Dictionary<int, double> Settled(double[] values)
    {
        var settled = new Dictionary<int, double>();
        foreach (var on in model.Units.Select(unit => unit.On))
        {
            for (var t = 0; t < on.Length; t++)
            {
                var whole = Math.Round(values[on[t]]);
                var around = on[Math.Max(0, t - OpenPeriods)..Math.Min(on.Length, t + OpenPeriods + 1)];
                if (around.All(column => Math.Abs(values[column] - whole) < 1e-6))
                {
                    settled[on[t]] = whole;
                }
            }
        }

        return settled;
    }

    /// <summary>By its reduced cost, any schedule that changes one of these binaries costs more than the best so far.</summary>
    private Dictionary<int, double> TooDearToChange(Solution relaxed) => _binaries
        .Where(column => Math.Abs(relaxed.ReducedCosts[column]) > Cost - relaxed.Objective + 1e-6)
        .ToDictionary(column => column, column => Math.Round(relaxed.Values[column]));

    private Solution WithFixed(Dictionary<int, double> values, Func<Solution> solve)
    {
        var before = values.Keys.ToDictionary(column => column, column => model.Lp.Columns[column]);
        foreach (var (column, value) in values)
        {
            model.Lp.SetBounds(column, value, value);
        }

        var solution = solve();
        foreach (var (column, bounds) in before)
        {
            model.Lp.SetBounds(column, bounds.Lower, bounds.Upper);
        }

        return solution;
    }
}
