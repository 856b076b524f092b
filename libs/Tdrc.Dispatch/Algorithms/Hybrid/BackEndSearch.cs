using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The MILPs that the back end solves. Each schedule that it finds goes to the trials at once.</summary>
internal sealed class BackEndSearch(Master master, Relaxation root, Probing probing, Trials trials, Search search)
{
    /// <summary>A little inside the gap asked for, which leaves room for what the cuts miss.</summary>
    private double FirstGap => 0.9 * search.Gap;

    /// <summary>A MILP over what probing leaves proves the bound or finds a better schedule. New cuts make it run again.</summary>
    public void Prove()
    {
        var gap = FirstGap;
        var twins = new Twins(master.First);
        var mergesTwins = twins.Exist;
        while (!search.IsOver)
        {
            master.Anticipate(root.Values);
            var (rows, target) = (master.Model.Rows.Length, search.Target);
            var model = master.With(probing.Settled(target));
            var options = search.Milp with { Gap = gap, Cutoff = target };
            if (mergesTwins)
            {
                twins.Merge(model);
                Solve(model, options, values => trials.Try(twins.Split(values)));

                // A second search of the merged model pays only if the first has just made probing possible.
                mergesTwins = double.IsInfinity(target) && search.Best is not null;
                continue;
            }

            var status = Solve(model, options, trials.Try);
            var hasLearnt = rows < master.Model.Rows.Length || target != search.Target;
            if (status != SolveStatus.Stopped && !hasLearnt && !search.IsOver)
            {
                gap = search.Narrow(gap);
            }
        }
    }

    private SolveStatus Solve(LinearModel model, MilpOptions options, Action<double[]> onSolution)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(search.Stop);

        // Probing needs a schedule, so the first one is worth starting again for.
        var seeksFirst = search.Best is null;
        void Learn(double bound, double[] values, double objective)
        {
            search.Raise(bound);
            if (objective < search.Cost && !search.IsProven)
            {
                onSolution(values);
            }

            if (search.IsProven || (seeksFirst && search.Best is not null))
            {
                stop.Cancel();
            }
        }

        using var solver = master.Open(model);
        var found = solver.SolveMilp(
            options with
            {
                OnBound = bound => Learn(bound, [], double.PositiveInfinity),
                OnSolution = (values, objective) => Learn(double.NegativeInfinity, values, objective),
            },
            stop.Token);
        Learn(found.Bound, found.Values, found.Objective);
        return found.Status;
    }
}
