using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Finds the true cost of commitments, each once. The cuts that this calls for stay in the master.</summary>
internal sealed class Trials(Master master, Search search)
{
    /// <summary>Nearly every dispatch is done after this many rounds of cuts.</summary>
    private const int QuickEvaluations = 2;

    /// <summary>How far a point lies on the way from the best dispatch to the LP's.</summary>
    private const double StepShare = 0.25;

    private readonly HashSet<string> _tried = [];

    /// <summary>The share of the cost that the cuts may miss.</summary>
    public double Tolerance => Math.Min(search.Gap / 100, 1e-5);

    public void Try(double[] values) =>
        Try([.. master.OnColumns.Select(column => values[column] > 0.5)], master.First.Directions.OutputsMw(values));

    /// <summary>Runs each unit wherever the relaxation runs any of it, and through the pauses that are then too short for a stop.</summary>
    public void TryRoundedUp(double[] values) => Try([.. master.First.Units.SelectMany(unit =>
    {
        var on = Array.ConvertAll(unit.On, column => values[column] > 1e-6);
        var lastOn = unit.Limits.Unit.InitiallyOn ? -1 : (int?)null;
        foreach (var t in Enumerable.Range(0, on.Length).Where(t => on[t]))
        {
            for (var pause = lastOn + 1 ?? t; t - lastOn <= unit.Limits.MinDown && pause < t; pause++)
            {
                on[pause] = unit.Limits.Fixed[pause] != Commitment.Off;
            }

            lastOn = t;
        }

        return on;
    })]);

    /// <param name="commitment">By unit, then period.</param>
    /// <param name="storesMw">The stores' outputs that came with it, if any.</param>
    public void Try(bool[] commitment, double[][]? storesMw = null)
    {
        if (!_tried.Add(string.Concat(commitment.Select(isOn => isOn ? '1' : '0')) + master.First.Directions.KeyOf(storesMw)))
        {
            return;
        }

        var evaluations = 0;
        Point? inner = null;
        bool Improves(Point point)
        {
            var isBest = Offer(point);
            if (isBest)
            {
                inner = point;
            }

            return isBest;
        }

        bool GoesOn(Solution lp, Evaluation? evaluation)
        {
            // On a congested grid the cuts can take minutes, and what is known on the way must not wait for them.
            if (evaluation is not null && (++evaluations > QuickEvaluations || search.Best is null))
            {
                search.Raise(master.Lagrangian.At(lp).Bound);
                if (!Improves(new Point(lp, evaluation)) && inner is not null && master.IsLarge)
                {
                    Improves(master.Between(inner, lp, StepShare));
                }
            }

            return lp.Bound < search.Cost && !(search.IsOutOfTime && search.Best is not null);
        }

        // A first schedule is worth finishing even if time has just run out.
        var stop = search.Best is null ? CancellationToken.None : search.Stop;
        if (master.Dispatch(commitment, storesMw, Tolerance, stop, GoesOn) is { } point)
        {
            Offer(point);
        }
    }

    /// <returns>True if it is the best schedule so far.</returns>
    private bool Offer(Point point) => point.Evaluation.IsFeasible && master.First.Directions.Overlaps(point.Values).Count == 0
        && search.Offer(new ScheduleReader(master.First, point.Values, point.Evaluation).Read());
}
