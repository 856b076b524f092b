using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Output and reserve limits (12-15). Terms in the starts and stops make the relaxation tight.</summary>
internal static class OutputRows
{
    public static void Add(LinearModel model, UnitColumns unit)
    {
        var limits = unit.Limits;
        for (var t = 0; t < unit.Periods; t++)
        {
            var (minMw, maxMw) = (limits.MinMw[t], limits.MaxMw[t]);

            // Output less downward reserve stays above the minimum.
            model.AddAtLeast(0, (unit.Output[t], 1), (unit.Down[t], -1), (unit.On[t], -minMw));

            // Output plus upward reserve stays below the maximum, and below less just after a start or before a stop.
            Term[] afterStart = [.. AfterStart(unit, t)];
            Term[] beforeStop = [.. BeforeStop(unit, t)];
            var headroomMw = limits.ReserveWithinRamps ? 0 : limits.ReserveUpMw(t);
            Term[] topAfterStart = [.. afterStart.Select(term => term with { Coefficient = Math.Max(0, term.Coefficient - headroomMw) })];
            Term[] topBeforeStop = t + 1 < unit.Periods ? [(unit.Stop[t + 1], Math.Max(0, maxMw - limits.StopTopMw(t + 1)))] : [];
            AddCap(model, unit, [(unit.Output[t], 1), (unit.Up[t], 1), (unit.On[t], -maxMw)], topAfterStart, topBeforeStop);
            if (!afterStart.SequenceEqual(topAfterStart) || (beforeStop.Length > 0 && !beforeStop.SequenceEqual(topBeforeStop)))
            {
                AddCap(model, unit, [(unit.Output[t], 1), (unit.On[t], -maxMw)], afterStart, beforeStop);
            }

            // Only a running unit holds reserve.
            foreach (var (reserve, limitMw) in new[] { (unit.Up[t], limits.ReserveUpMw(t)), (unit.Down[t], limits.ReserveDownMw(t)) })
            {
                if (limitMw > 0 && limitMw < maxMw - minMw)
                {
                    model.AddAtMost(0, (reserve, 1), (unit.On[t], -limitMw));
                }
            }
        }
    }

    /// <summary>
    /// Adds <paramref name="row"/> ≤ 0, less what recent starts and coming stops take away, each list nearest first. One row can hold
    /// only as many of them as the minimum up time keeps from happening together.
    /// </summary>
    public static void AddCap(LinearModel model, UnitColumns unit, Term[] row, Term[] starts, Term[] stops)
    {
        starts = [.. starts.TakeWhile(term => term.Coefficient > 0)];
        stops = [.. stops.TakeWhile(term => term.Coefficient > 0)];
        var room = unit.Limits.MinUp;
        model.AddAtMost(0, [.. row, .. starts, .. stops.Take(room - starts.Length)]);
        if (starts.Length + stops.Length > room)
        {
            model.AddAtMost(0, [.. row, .. starts.Take(room - stops.Length), .. stops]);
        }
    }

    // For each recent start, how far below its maximum the unit still is.
    private static IEnumerable<Term> AfterStart(UnitColumns unit, int t)
    {
        var (limits, climbedMw) = (unit.Limits, 0.0);
        foreach (var at in CommitmentRows.Window(t, limits.MinUp, limits.Trips))
        {
            var shortMw = limits.MaxMw[t] - limits.StartMw[at] - climbedMw;
            if (shortMw <= 0)
            {
                yield break;
            }

            yield return (unit.Start[at], shortMw);
            climbedMw += limits.RampUpMw[at];
        }
    }

    // For each coming stop, how far below its maximum the unit must be already.
    private static IEnumerable<Term> BeforeStop(UnitColumns unit, int t)
    {
        var (limits, fallMw) = (unit.Limits, 0.0);
        for (var at = t + 1; at < unit.Periods && at <= t + limits.MinUp && limits.StopMw[at] + fallMw < limits.MaxMw[t]; at++)
        {
            yield return (unit.Stop[at], limits.MaxMw[t] - limits.StopMw[at] - fallMw);
            fallMw += limits.RampDownMw[at];
        }
    }
}
