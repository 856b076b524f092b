using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The period to which each of the master's columns belongs.</summary>
internal static class ColumnPeriods
{
    /// <summary>For a column of the whole horizon, such as the recourse.</summary>
    public const int None = -1;

    /// <summary>A column that is in no list by period takes the period of a row whose other columns agree on one.</summary>
    public static int[] Of(Master master)
    {
        var (first, model) = (master.First, master.Model);
        var periods = Arrays.Of(model.Columns.Length, _ => None);
        int[][] lists =
        [
            .. first.Units.SelectMany(unit => new[] { unit.On, unit.Start, unit.Stop }),
            .. first.Stores.SelectMany(store => new[] { store.Charge, store.Discharge, store.Energy }),
            .. first.Dispatchables.SelectMany(plant => new[] { plant.Output, plant.Up, plant.Down }),
            .. master.PenaltyColumns,
        ];
        foreach (var (t, column) in lists.SelectMany(list => list.Index()).Where(each => each.Item != LinearModel.Absent))
        {
            periods[column] = t;
        }

        // A line's margin has its row before the row that dates its overload, so one pass is not enough.
        Spread(model, periods);
        Spread(model, periods);
        return periods;
    }

    private static void Spread(LinearModel model, int[] periods)
    {
        for (var row = 0; row < model.Rows.Length; row++)
        {
            var terms = model.TermsOf(row);
            var t = SharedBy(terms, periods);
            foreach (var term in t == None ? [] : terms)
            {
                periods[term.Column] = t;
            }
        }
    }

    private static int SharedBy(ReadOnlySpan<Term> terms, int[] periods)
    {
        var shared = None;
        foreach (var term in terms)
        {
            var t = periods[term.Column];
            if (t != None && shared != None && t != shared)
            {
                return None;
            }

            shared = Math.Max(shared, t);
        }

        return shared;
    }
}
