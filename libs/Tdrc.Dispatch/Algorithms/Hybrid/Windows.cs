using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// Improves a schedule a few periods at a time: inside a window every unit is free, and outside it the commitment stays. The windows of
/// one sweep are solved side by side.
/// </summary>
internal sealed class Windows(Master master, Probing probing, Trials trials, Search search)
{
    /// <summary>Of the simplex, in one window.</summary>
    private const int Iterations = 10_000;

    /// <summary>Outputs may move this many periods beyond a window. Holding the rest leaves the MILP a fraction of the rows.</summary>
    private const int Reach = 2;

    private readonly int _periods = master.First.Instance.Periods;
    private int _length = 8;

    private bool CanSweep => _length <= _periods / 2 && search.Best is not null && !search.IsOver;

    private bool[] Best => [.. search.Best?.Units.SelectMany(unit => unit.On) ?? []];

    /// <summary>Sweeps with each length while it pays, then with a longer one, until that does not pay at once.</summary>
    public void Improve()
    {
        for (var failures = 0; failures < 2 && CanSweep;)
        {
            var hasPaid = SweepTwice();
            failures = hasPaid ? 0 : failures + 1;
            _length += hasPaid ? 0 : _length / 2;
        }
    }

    /// <returns>Whether it paid.</returns>
    private bool SweepTwice()
    {
        var before = search.Cost;
        Sweep(0);
        Sweep(_length / 2);
        return before - search.Cost > search.Gap * Math.Abs(before) / 10;
    }

    private void Sweep(int offset)
    {
        var (start, count) = (Best, search.IsOver ? 0 : (_periods + offset + _length - 1) / _length);
        foreach (var changes in Arrays.InParallel(count, search.Options.Threads, window => Changes(start, (window * _length) - offset)))
        {
            // Two windows' changes may clash where they meet, so each is tried on top of the best so far.
            var commitment = Best;
            Array.ForEach(changes, index => commitment[index] = !start[index]);
            trials.Try(commitment);
        }
    }

    private int[] Changes(bool[] commitment, int from)
    {
        var (model, columns) = (master.With(probing.Settled(search.Cost)), master.OnColumns.ToArray());
        foreach (var (index, column) in columns.Index().Where(on => on.Index % _periods < from || on.Index % _periods >= from + _length))
        {
            model.SetBounds(column, commitment[index] ? 1 : 0, commitment[index] ? 1 : 0);
        }

        foreach (var (unit, held) in master.First.Units.Zip(search.Best!.Units))
        {
            foreach (var t in Enumerable.Range(0, _periods).Where(t => t < from - Reach || t >= from + _length + Reach))
            {
                Hold(unit.Output[t], held.OutputMw[t]);
                Hold(unit.Up[t], held.ReserveUpMw[t]);
                Hold(unit.Down[t], held.ReserveDownMw[t]);
            }
        }

        var leastGain = search.Gap * Math.Abs(search.Cost) / 50;
        var tree = new ShortSearch(new TreeModel(master, model), cutRounds: 0, search.Cost - leastGain, leastGain, search.Stop);
        tree.Run(Iterations, search.Stop);
        if (tree.Best is not { } values)
        {
            return [];
        }

        return [.. Enumerable.Range(0, columns.Length).Where(index => (values[columns[index]] > 0.5) != commitment[index])];

        void Hold(int column, double mw)
        {
            if (column != LinearModel.Absent)
            {
                model.SetBounds(column, mw, mw);
            }
        }
    }
}
