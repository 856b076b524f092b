using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Where the relaxation runs part of a unit, forbidding that only moves the part to another unit of much the same size. How many of that
/// size run is a whole number too, and a branch or a cut on it holds for them all.
/// </summary>
internal static class SizeClasses
{
    /// <summary>A class's largest unit is at most this many times its smallest.</summary>
    private const double Spread = 1.25;

    /// <summary>Adds an integer column for each class and period, which counts the running units among those that are free.</summary>
    /// <param name="columnOf">For a unit's column, that of the model or <see cref="LinearModel.Absent"/>.</param>
    public static void AddCounts(LinearModel model, UnitColumns[] units, Func<int, int> columnOf)
    {
        foreach (var members in Of(units))
        {
            for (var t = 0; t < members[0].Periods; t++)
            {
                int[] free = [.. members.Select(unit => columnOf(unit.On[t])).Where(column => column != LinearModel.Absent)];
                if (free.Length > 1)
                {
                    var count = model.AddColumn(0, free.Length, isInteger: true);
                    model.AddEqual(0, [(count, -1), .. free.Select(column => new Term(column, 1))]);
                }
            }
        }
    }

    private static List<List<UnitColumns>> Of(UnitColumns[] units)
    {
        List<List<UnitColumns>> classes = [];
        foreach (var unit in units.OrderByDescending(unit => unit.Limits.Unit.MaxMw))
        {
            if (classes.Count == 0 || classes[^1][0].Limits.Unit.MaxMw > Spread * unit.Limits.Unit.MaxMw)
            {
                classes.Add([]);
            }

            classes[^1].Add(unit);
        }

        return classes;
    }
}
