using System.Runtime.InteropServices;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>One unit's plan as the rest of the system sees it.</summary>
/// <param name="Activity">By system row.</param>
internal sealed record Proposal(UnitValues Plan, double Cost, double[] Activity)
{
    public double NetCost(double[] duals)
    {
        var net = Cost;
        for (var row = 0; row < duals.Length; row++)
        {
            net -= duals[row] * Activity[row];
        }

        return net;
    }
}

/// <summary>
/// The master problem of Dantzig and Wolfe: the cheapest mix of each unit's proposals that keeps the system's rows. Its duals stay in a
/// box around a centre, as a row may be broken at the price of the box's edge.
/// </summary>
/// <remarks>
/// Each proposal stands as its difference from the unit's best at the centre, and costs are net of the centre's prices. So the LP is
/// sparse, and its empty basis is nearly optimal.
/// </remarks>
internal sealed class PlanMix
{
    private readonly LinearModel _model = new();
    private readonly FirstStage _first;
    private readonly List<Term>[] _rows;
    private readonly double[] _centre;
    private readonly double[] _baseActivity;
    private readonly Proposal[] _bases;
    private readonly List<(int Unit, Proposal Proposal, int Column)> _choices = [];
    private readonly List<(int Under, int Over)> _breaches = [];
    private readonly Solution _solution;

    /// <param name="proposals">By unit.</param>
    public PlanMix(FirstStage first, List<Proposal>[] proposals, TrustRegion region, Search search)
    {
        var centre = region.Centre;
        _first = first;
        _centre = centre;
        _rows = Arrays.Of(centre.Length, _ => new List<Term>());
        _baseActivity = new double[centre.Length];
        _bases = Array.ConvertAll(proposals, unit => unit.MinBy(proposal => proposal.NetCost(centre))!);
        _model.Offset = first.Model.Offset;
        AddSystemColumns();
        foreach (var (unit, own) in proposals.Index())
        {
            AddProposals(unit, own, region.Radii);
        }

        var firstRow = _model.Rows.Length;
        for (var row = 0; row < centre.Length; row++)
        {
            AddSystemRow(row, region.Radii[row]);
        }

        using var solver = Solver.Open(search.Options.Solver, _model);
        _solution = solver.SolveLp(search.Stop);
        Duals = IsSolved ? Arrays.Of(centre.Length, row => centre[row] + _solution.Duals[firstRow + row]) : [];
    }

    public bool IsSolved => _solution.Status == SolveStatus.Optimal;

    public double Cost => _solution.Objective;

    /// <summary>By system row.</summary>
    public double[] Duals { get; }

    /// <summary>By system row: 1 where the mix falls short of it, -1 where it exceeds it, and else 0.</summary>
    public int[] Breaches =>
        [.. _breaches.Select(row => _solution.Values[row.Under] > 1e-6 ? 1 : _solution.Values[row.Over] > 1e-6 ? -1 : 0)];

    public double BreachMw => _breaches.Sum(row => _solution.Values[row.Under] + _solution.Values[row.Over]);

    /// <summary>By unit, the proposals that are in the mix, with their shares.</summary>
    public List<(Proposal Proposal, double Share)>[] Shares()
    {
        var shares = Arrays.Of(_bases.Length, _ => new List<(Proposal Proposal, double Share)>());
        foreach (var (unit, proposal, column) in _choices)
        {
            shares[unit].Add((proposal, _solution.Values[column]));
        }

        foreach (var (own, proposal) in shares.Zip(_bases))
        {
            own.Add((proposal, 1 - own.Sum(choice => choice.Share)));
            own.RemoveAll(choice => choice.Share < 1e-7);
        }

        return shares;
    }

    /// <summary>By the first stage's column. Of a unit's own, only those that the system sees are set.</summary>
    public double[] Values()
    {
        var values = new double[_first.Model.Columns.Length];
        Array.Copy(_solution.Values, 0, values, _first.UnitColumnCount, values.Length - _first.UnitColumnCount);
        foreach (var (unit, own) in _first.Units.Zip(Shares()))
        {
            own.ForEach(choice => choice.Proposal.Plan.Entries(unit).ForEach(entry => values[entry.Column] += choice.Share * entry.Value));
        }

        return values;
    }

    private void AddSystemColumns()
    {
        foreach (var column in _first.Model.Columns[_first.UnitColumnCount..])
        {
            _model.AddColumn(column.Lower, column.Upper, column.Cost);
        }

        for (var row = 0; row < _rows.Length; row++)
        {
            foreach (var (column, coefficient) in _first.Model.TermsOf(_first.UnitRowCount + row))
            {
                if (column - _first.UnitColumnCount is >= 0 and var own)
                {
                    _rows[row].Add((own, coefficient));
                    _model.SetCost(own, _model.Columns[own].Cost - (_centre[row] * coefficient));
                }
            }
        }
    }

    private void AddProposals(int unit, List<Proposal> proposals, double[] radii)
    {
        var (baseActivity, baseCost) = (_bases[unit].Activity, _bases[unit].NetCost(_centre));
        _model.Offset += baseCost;
        for (var row = 0; row < _rows.Length; row++)
        {
            _baseActivity[row] += baseActivity[row];
        }

        List<Term> shares = [];
        foreach (var proposal in proposals)
        {
            var mostGain = 0.0;
            for (var row = 0; row < _rows.Length; row++)
            {
                mostGain += radii[row] * Math.Abs(proposal.Activity[row] - baseActivity[row]);
            }

            // Otherwise no prices in the box would favour it.
            if (proposal.NetCost(_centre) - baseCost is var extraCost && extraCost < mostGain)
            {
                var column = _model.AddColumn(0, double.PositiveInfinity, extraCost);
                _choices.Add((unit, proposal, column));
                shares.Add((column, 1));
                for (var row = 0; row < _rows.Length; row++)
                {
                    if (proposal.Activity[row] != baseActivity[row])
                    {
                        _rows[row].Add((column, proposal.Activity[row] - baseActivity[row]));
                    }
                }
            }
        }

        if (shares.Count > 0)
        {
            _model.AddAtMost(1, CollectionsMarshal.AsSpan(shares));
        }
    }

    private void AddSystemRow(int row, double radius)
    {
        var (lower, upper) = _first.Model.Rows[_first.UnitRowCount + row];
        var activity = _model.AddColumn(lower, upper, _centre[row]);
        var (under, over) = (_model.AddColumn(0, double.PositiveInfinity, radius), _model.AddColumn(0, double.PositiveInfinity, radius));
        _breaches.Add((under, over));
        _model.AddEqual(-_baseActivity[row], [.. _rows[row], (activity, -1), (under, 1), (over, -1)]);
    }
}
