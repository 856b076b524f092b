using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Every start pays the coldest price, and earns a rebate if it is matched with a recent stop: the matching formulation of Knueven,
/// Ostrowski and Watson.
/// </summary>
internal static class StartupCost
{
    public static double After(Unit unit, double hoursOff) =>
        unit.StartupSteps.LastOrDefault(step => step.HoursOff <= hoursOff + 1e-9)?.Cost ?? unit.StartupCost;

    public static void Add(LinearModel model, UnitColumns unit, double hours)
    {
        var data = unit.Limits.Unit;
        var coldest = After(data, double.PositiveInfinity);
        Array.ForEach(unit.Start, start => model.SetCost(start, coldest));
        if (data.StartupSteps.Count == 0)
        {
            return;
        }

        var ofStart = Arrays.Of(unit.Periods, _ => new List<Term>());
        var shortestStop = unit.Limits.IsOrderedOn.Contains(true) ? 1 : unit.Limits.MinDown;
        for (var stop = data.InitiallyOn ? 0 : -1; stop < unit.Periods; stop++)
        {
            List<Term> ofStop = [];
            for (var start = stop < 0 ? 0 : stop + shortestStop; start < unit.Periods; start++)
            {
                var rebate = coldest - After(data, stop < 0 ? (start * hours) - data.InitialHours : (start - stop) * hours);
                if (rebate > 0)
                {
                    ofStop.Add((model.AddColumn(0, 1, -rebate), 1));
                    ofStart[start].Add(ofStop[^1]);
                }
            }

            // A stop, or the one before the horizon, is matched with one start at most.
            AddMatch(model, ofStop, stop < 0 ? LinearModel.Absent : unit.Stop[stop]);
        }

        foreach (var (start, matches) in ofStart.Index())
        {
            AddMatch(model, matches, unit.Start[start]);
        }
    }

    private static void AddMatch(LinearModel model, List<Term> matches, int change)
    {
        if (matches.Count > 0)
        {
            model.AddAtMost(change == LinearModel.Absent ? 1 : 0, [(change, -1), .. matches]);
        }
    }
}
