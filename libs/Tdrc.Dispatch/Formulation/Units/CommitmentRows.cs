using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Starts, stops and minimum times (7-10), as the turn-on and turn-off inequalities of Rajan and Takriti.</summary>
internal static class CommitmentRows
{
    public static void Add(LinearModel model, UnitColumns unit)
    {
        var limits = unit.Limits;
        for (var t = 0; t < unit.Periods; t++)
        {
            // A change of state is a start or a stop.
            var (before, initial) = t > 0 ? (unit.On[t - 1], 0) : (LinearModel.Absent, limits.Unit.InitiallyOn ? 1 : 0);
            model.AddEqual(initial, (unit.On[t], 1), (before, -1), (unit.Start[t], -1), (unit.Stop[t], 1));

            // A unit that started within its minimum up time is on.
            model.AddAtMost(0, [(unit.On[t], -1), .. Window(t, limits.MinUp, limits.Trips).Select(at => new Term(unit.Start[at], 1))]);

            // A unit that stopped within its minimum down time is off.
            model.AddAtMost(
                1, [(unit.On[t], 1), .. Window(t, limits.MinDown, limits.IsOrderedOn).Select(at => new Term(unit.Stop[at], 1))]);
        }
    }

    /// <summary>The periods from <paramref name="t"/> backwards, as far as the last one that released the unit from its past.</summary>
    public static IEnumerable<int> Window(int t, int length, bool[] releases)
    {
        for (var at = t; at >= 0 && at > t - length && (at == t || !releases[at + 1]); at--)
        {
            yield return at;
        }
    }
}
