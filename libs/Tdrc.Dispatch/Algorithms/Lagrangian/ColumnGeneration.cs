using System.Runtime.InteropServices;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>
/// Solves the master's relaxation with no LP of the whole fleet. Each round mixes the units' proposals, and asks each unit for its best
/// plan at the mix's prices. The prices move within a trust region.
/// </summary>
internal sealed class ColumnGeneration
{
    private const int MostRounds = 150;
    private const int DiveSteps = 8;
    private const int MostDiveRounds = 20;

    /// <summary>Of the units that run in part, the share that one step of a dive rounds.</summary>
    private const double RoundedShare = 0.4;

    private readonly FirstStage _first;
    private readonly Lagrangian _lagrangian;
    private readonly Search _search;
    private readonly List<Proposal>[] _proposals;
    private readonly Commitment[][] _held;

    /// <summary>By a unit's column, its coefficients in the system's rows.</summary>
    private readonly List<(int Row, double Coefficient)>?[] _entries;
    private readonly TrustRegion _region;

    public ColumnGeneration(FirstStage first, Lagrangian lagrangian, Search search)
    {
        _first = first;
        _lagrangian = lagrangian;
        _search = search;
        _proposals = Arrays.Of(first.Units.Length, _ => new List<Proposal>());
        _held = Array.ConvertAll(first.Units, unit => unit.Limits.Fixed.ToArray());
        var rows = first.Model.Rows.Length - first.UnitRowCount;
        _entries = new List<(int, double)>[first.UnitColumnCount];
        for (var row = 0; row < rows; row++)
        {
            foreach (var (column, coefficient) in first.Model.TermsOf(first.UnitRowCount + row))
            {
                if (column < _entries.Length)
                {
                    (_entries[column] ??= []).Add((row, coefficient));
                }
            }
        }

        _region = new TrustRegion(rows, MedianCostPerMwh(first.Instance.Problem.Units) * first.Instance.Hours);
    }

    /// <summary>The share of the cost by which a mix may lie above its bound.</summary>
    private double Tolerance => Math.Clamp(_search.Gap / 10, 1e-5, 1e-4);

    /// <returns>Null if it was stopped, or found no mix that keeps the rows.</returns>
    public Relaxation? Relax()
    {
        if (double.IsInfinity(Propose(_region.Centre)))
        {
            return null;
        }

        return Converge(Tolerance, MostRounds, mustKeepRows: true, _search.Raise) is var (mix, bound)
            ? new Relaxation(mix.Values(), Prices(_region.Centre), bound)
            : null;
    }

    /// <summary>Rounds the units that run in part, those that waste most first, and lets the others make up for it.</summary>
    /// <returns>The values of the last mix, in which little is left to round.</returns>
    public double[] Dive(double[] values)
    {
        for (var step = 1; step <= DiveSteps; step++)
        {
            var undecided = _first.Units.Index().Select(unit => (unit.Index, IdleMw: IdleMw(unit.Item, values)))
                .Where(unit => unit.IdleMw > 0).OrderByDescending(unit => unit.IdleMw).ToList();
            foreach (var (unit, _) in undecided.Take((int)Math.Ceiling(undecided.Count * RoundedShare)))
            {
                Round(unit, values);
            }

            if (Converge(2 * Tolerance, MostDiveRounds, mustKeepRows: step == DiveSteps, _ => { }) is not var (mix, _))
            {
                break;
            }

            values = mix.Values();
        }

        return values;
    }

    private static double MedianCostPerMwh(IEnumerable<Unit> units)
    {
        double[] atFullLoad = [.. units.Where(unit => unit.MaxMw > 0)
            .Select(unit => (EnergyCost.PerHour(unit, unit.MaxMw) + unit.NoLoadCostPerHour) / unit.MaxMw).Where(cost => cost > 0).Order()];
        return atFullLoad.Length > 0 ? atFullLoad[atFullLoad.Length / 2] : 1;
    }

    /// <summary>The capacity that rounding the unit up would add, over all periods.</summary>
    private static double IdleMw(UnitColumns unit, double[] values) =>
        unit.On.Select((column, t) => Master.IsWhole(values[column]) ? 0 : (1 - values[column]) * unit.Limits.MaxMw[t]).Sum();

    /// <summary>Holds the unit in the period of its largest share. It goes up unless that is small: up leaves no load unserved.</summary>
    private void Round(int unit, double[] values)
    {
        var (t, share) =
            _first.Units[unit].On.Select(column => values[column]).Index().Where(on => !Master.IsWhole(on.Item)).MaxBy(on => on.Item);
        var state = share > 0.2 ? 1 : 0;
        _held[unit][t] = state == 1 ? Commitment.On : Commitment.Off;
        _proposals[unit].RemoveAll(proposal => proposal.Plan.On[t] != state);
    }

    /// <summary>Goes on until a mix costs at most a share more than the bound for the commitments that are held.</summary>
    /// <param name="mustKeepRows">Otherwise it may break the rows by what is worth that share.</param>
    private (PlanMix Mix, double Bound)? Converge(double tolerance, int mostRounds, bool mustKeepRows, Action<double> onBound)
    {
        var best = double.NegativeInfinity;
        for (var round = 0; round < mostRounds && !_search.IsOver; round++)
        {
            var mix = new PlanMix(_first, _proposals, _region, _search);
            if (!mix.IsSolved)
            {
                return null;
            }

            var bound = mix.Cost - Propose(mix.Duals);
            var slack = tolerance * Math.Max(1, Math.Abs(bound));
            if (bound > best - (slack / 10))
            {
                _region.Move(mix.Duals, mix.Breaches, wasForetold: mix.Cost - bound <= slack);
                best = bound;
                onBound(bound);
            }
            else
            {
                _region.Shrink(mix.Breaches);
            }

            if (mix.Cost - best <= slack && mix.BreachMw <= (mustKeepRows ? 1e-6 : slack / _region.TypicalPrice))
            {
                return (mix, best);
            }
        }

        return null;
    }

    private double[] Prices(double[] duals) => _lagrangian.Prices([.. new double[_first.UnitRowCount], .. duals]);

    /// <summary>Adds each unit's best plan at these duals, if it beats the unit's other proposals.</summary>
    /// <returns>By how much they do in all; infinite if a unit has no plan.</returns>
    private double Propose(double[] duals)
    {
        var prices = Prices(duals);
        return Arrays.InParallel(_proposals.Length, _search.Options.Threads, unit =>
        {
            var schedule = _lagrangian.Schedule(unit, prices, _held[unit]);
            if (double.IsInfinity(schedule.NetCost))
            {
                return double.PositiveInfinity;
            }

            var own = _proposals[unit];
            var gain = own.Count == 0 ? 0 : own.Min(proposal => proposal.NetCost(duals)) - schedule.NetCost;
            if (own.Count == 0 || gain > 1e-9 * (1 + Math.Abs(schedule.NetCost)))
            {
                own.Add(ProposalOf(unit, schedule, prices));
            }

            return gain;
        }).Sum();
    }

    private Proposal ProposalOf(int unit, SelfSchedule schedule, double[] prices)
    {
        var (plan, cost, activity) = (schedule.Plan(), schedule.NetCost, new double[_region.Centre.Length]);
        foreach (var (column, value) in plan.Entries(_first.Units[unit]))
        {
            cost += prices[column] * value;
            foreach (var (row, coefficient) in CollectionsMarshal.AsSpan(_entries[column]))
            {
                activity[row] += coefficient * value;
            }
        }

        return new Proposal(plan, cost, activity);
    }
}
