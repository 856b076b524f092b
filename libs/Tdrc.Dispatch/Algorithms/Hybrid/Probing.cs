using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Fixes commitments by Lagrangian probing. At the relaxation's prices each unit has a small LP of its own, and whatever it loses there
/// by leaving its state in a period, the whole schedule loses at least. That fixes far more than reduced costs do.
/// </summary>
/// <param name="root">The master's LP with no commitment fixed.</param>
internal sealed class Probing(Master master, Solution root, Search search)
{
    /// <summary>
    /// A copy of the master that keeps every schedule which costs up to <paramref name="room"/> more than the relaxation.
    /// </summary>
    public LinearModel Within(double room)
    {
        var model = master.Model.Copy();
        var units = double.IsFinite(room) ? master.First.Units : [];
        foreach (var column in Arrays.InParallel(units.Length, search.Options.Threads, unit => Settled(units[unit], room))
            .SelectMany(unit => unit))
        {
            model.SetBounds(column, Math.Round(root.Values[column]), Math.Round(root.Values[column]));
        }

        return model;
    }

    private List<int> Settled(UnitColumns unit, double room)
    {
        var offset = unit.Columns.Start.Value;
        var model = AtPrices(unit);
        var limit = room + 1e-6 + Enumerable.Range(0, model.Columns.Length)
            .Sum(column => model.Columns[column].Cost * root.Values[offset + column]);
        using var solver = Solver.Open(search.Options.Solver, model);
        List<int> settled = [];
        HashSet<int> open = [.. unit.On.Where(column => !Master.IsWhole(root.Values[column]))];
        foreach (var column in unit.On.Where(column => !open.Contains(column)))
        {
            var (state, bounds) = (Math.Round(root.Values[column]), model.Columns[column - offset]);
            if (bounds.Lower < bounds.Upper && Math.Abs(root.ReducedCosts[column]) <= room)
            {
                model.SetBounds(column - offset, 1 - state, 1 - state);
                var flipped = solver.SolveLp(search.Stop);
                model.SetBounds(column - offset, bounds.Lower, bounds.Upper);
                if (flipped.Status == SolveStatus.Stopped)
                {
                    break;
                }

                if (flipped.Objective <= limit)
                {
                    open.UnionWith(unit.On.Where(other => Math.Abs(flipped.Values[other - offset] - root.Values[other]) > 1 - 1e-6));
                    continue;
                }
            }

            model.SetBounds(column - offset, state, state);
            settled.Add(column);
        }

        return settled;
    }

    // The unit's own rows, with every other row priced into the costs.
    private LinearModel AtPrices(UnitColumns unit)
    {
        var (whole, model, offset) = (master.Model, new LinearModel(), unit.Columns.Start.Value);
        foreach (var (column, reducedCost) in whole.Columns[unit.Columns].ToArray().Zip(root.ReducedCosts[unit.Columns]))
        {
            model.AddColumn(column.Lower, column.Upper, reducedCost);
        }

        for (var row = unit.Rows.Start.Value; row < unit.Rows.End.Value; row++)
        {
            var terms = Array.ConvertAll(whole.TermsOf(row).ToArray(), term => term with { Column = term.Column - offset });
            model.AddRow(whole.Rows[row].Lower, whole.Rows[row].Upper, terms);
            foreach (var (column, coefficient) in terms)
            {
                model.SetCost(column, model.Columns[column].Cost + (root.Duals[row] * coefficient));
            }
        }

        return model;
    }
}
