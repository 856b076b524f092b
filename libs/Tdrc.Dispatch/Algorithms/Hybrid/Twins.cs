using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Units that the model cannot tell apart. A search wastes its time on which of them runs, so a merged model only counts them. That is a
/// relaxation: where ramps bind, a group may do what its units cannot.
/// </summary>
internal sealed class Twins
{
    private readonly FirstStage _first;
    private readonly List<List<UnitColumns>> _groups = [];

    public Twins(FirstStage first)
    {
        _first = first;
        var derating = first.Instance.Problem.Deratings.Select(one => one.Unit).ToHashSet();
        foreach (var unit in first.Units.Where((_, index) => !derating.Contains(index)))
        {
            if (_groups.Find(group => AreAlike(group[0], unit)) is { } group)
            {
                group.Add(unit);
            }
            else
            {
                _groups.Add([unit]);
            }
        }

        _groups.RemoveAll(group => group.Count == 1);
    }

    public bool Exist => _groups.Count > 0;

    /// <summary>Lets each group's first unit stand for all of it, in a copy of the master that treats twins alike.</summary>
    public void Merge(LinearModel model)
    {
        foreach (var group in _groups)
        {
            Scale(model, group[0], group.Count);
            group[1..].ForEach(unit => Scale(model, unit, 0));
        }
    }

    /// <summary>Shares each group's count out among its units. Those that have been in their state longest leave it first.</summary>
    public double[] Split(double[] merged)
    {
        var values = merged.ToArray();
        foreach (var group in _groups)
        {
            var running = new Queue<UnitColumns>(group.Where(unit => unit.Limits.Unit.InitiallyOn));
            var idle = new Queue<UnitColumns>(group.Except(running));
            for (var t = 0; t < group[0].Periods; t++)
            {
                var stops = (int)(merged[group[0].Stop[t]] + 0.01);
                var count = (int)Math.Round(merged[group[0].On[t]]);
                while (running.Count > count || (stops > 0 && running.Count > 0))
                {
                    idle.Enqueue(running.Dequeue());
                    stops--;
                }

                while (running.Count < count)
                {
                    running.Enqueue(idle.Dequeue());
                }

                group.ForEach(unit => values[unit.On[t]] = running.Contains(unit) ? 1 : 0);
            }
        }

        return values;
    }

    private static void Scale(LinearModel model, UnitColumns unit, int count)
    {
        double Times(double bound) => double.IsFinite(bound) ? count * bound : bound;
        for (var column = unit.Columns.Start.Value; column < unit.Columns.End.Value; column++)
        {
            model.SetBounds(column, Times(model.Columns[column].Lower), Times(model.Columns[column].Upper));
        }

        for (var row = unit.Rows.Start.Value; row < unit.Rows.End.Value; row++)
        {
            model.SetRowBounds(row, Times(model.Rows[row].Lower), Times(model.Rows[row].Upper));
        }
    }

    private bool AreAlike(UnitColumns one, UnitColumns other)
    {
        var model = _first.Model;
        if (one.Bus != other.Bus
            || !model.Columns[one.Columns].SequenceEqual(model.Columns[other.Columns])
            || !model.Rows[one.Rows].SequenceEqual(model.Rows[other.Rows]))
        {
            return false;
        }

        var (columnShift, rowShift) = (other.Columns.Start.Value - one.Columns.Start.Value, other.Rows.Start.Value - one.Rows.Start.Value);
        return Enumerable.Range(one.Rows.Start.Value, one.Rows.End.Value - one.Rows.Start.Value).All(row =>
            model.TermsOf(row).ToArray().Select(term => term with { Column = term.Column + columnShift })
                .SequenceEqual(model.TermsOf(row + rowShift).ToArray()));
    }
}
