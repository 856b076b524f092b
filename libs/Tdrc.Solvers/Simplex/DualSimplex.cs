using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

internal enum LpEnd
{
    Optimal,

    /// <summary>The bound has reached the cutoff, or there is no solution.</summary>
    Cutoff,

    IterationLimit,

    /// <summary>Rounding keeps the method from going on.</summary>
    Failed,
}

/// <param name="Bound">No solution costs less. It is infinite if there is none.</param>
internal readonly record struct LpResult(LpEnd End, double Bound);

/// <summary>
/// The dual simplex method, for a tree search: thousands of solves that differ in a few bounds. A back end spends longer on setting each
/// of them up than this does on solving it. Its bounds and its findings of infeasibility rest on <see cref="Certificates"/>.
/// </summary>
internal sealed class DualSimplex
{
    /// <summary>By how much a scaled variable may miss its bounds.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>Cancellation is looked at this often.</summary>
    private const int IterationsAtOnce = 500;

    private readonly ScaledLp _lp;
    private readonly double[] _costs;
    private readonly double[] _lower;
    private readonly double[] _upper;
    private readonly Vertex _vertex;
    private readonly Vertex _saved;
    private readonly ActiveRows _rows;
    private readonly BasisInverse _inverse;
    private readonly RatioTest _ratioTest;
    private readonly Certificates _certificates;

    /// <summary>By position, marks on the basic variables that may be out of bounds.</summary>
    private readonly SparseVector _suspects;

    /// <summary>The columns of nonbasic variables, times the moves that the basic ones have yet to follow.</summary>
    private readonly SparseVector _moves;
    private readonly SparseVector _rowWeights;
    private readonly SparseVector _row;
    private readonly SparseVector _column;
    private bool _needsFactors = true;

    /// <param name="slack">In $, the most that a bound may lose by the small costs which break ties.</param>
    /// <param name="earlier">Gives the first basis. Its model must be this one, or this one before it got more rows and columns.</param>
    public DualSimplex(ScaledLp lp, double slack, DualSimplex? earlier = null)
    {
        _lp = lp;
        _lower = [.. lp.Lower];
        _upper = [.. lp.Upper];
        _costs = [.. lp.Costs];
        var random = new Random(1);
        for (var j = 0; j < lp.ColumnCount; j++)
        {
            _costs[j] += double.IsFinite(_upper[j] - _lower[j]) ? slack / lp.ColumnCount * (1 + random.NextDouble()) / 2 : 0;
        }

        _vertex = new Vertex(lp);
        _saved = new Vertex(lp);
        _rows = new ActiveRows(lp, earlier?._rows);
        _inverse = new BasisInverse(lp, _rows.IsActive);
        _ratioTest = new RatioTest(_vertex, _lower, _upper);
        _certificates = new Certificates(lp, _vertex, _lower, _upper);
        _suspects = new SparseVector(lp.RowCount);
        _moves = new SparseVector(lp.RowCount);
        _rowWeights = new SparseVector(lp.RowCount);
        _column = new SparseVector(lp.RowCount);
        _row = new SparseVector(lp.VariableCount);
        if (earlier is not null)
        {
            StartFrom(earlier);
        }
    }

    private enum Outcome
    {
        Exchanged,
        Optimal,
        Infeasible,
        Inaccurate,
    }

    public ScaledLp Lp => _lp;

    /// <summary>In all solves so far.</summary>
    public long Iterations { get; private set; }

    public double ValueOf(int column) => _vertex.Values[column] * _lp.Scales[column];

    public double[] Values()
    {
        var values = new double[_lp.ColumnCount];
        for (var column = 0; column < values.Length; column++)
        {
            values[column] = ValueOf(column);
        }

        return values;
    }

    /// <summary>The variable is a column, or the slack of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetBounds(int variable, double lower, double upper)
    {
        _lower[variable] = lower / _lp.Scales[variable];
        _upper[variable] = upper / _lp.Scales[variable];
        if (_needsFactors || _rows.IsLeftOut(variable))
        {
            return;
        }

        if (_vertex.Positions[variable] == Vertex.Nonbasic)
        {
            Move(variable, CheapestValue(variable));
        }
        else
        {
            _suspects[_vertex.Positions[variable]] = 1;
        }
    }

    /// <summary>Takes all bounds from the model as it is now.</summary>
    public void TakeBounds(LinearModel model)
    {
        var columns = model.Columns;
        var rows = model.Rows;
        for (var j = 0; j < columns.Length; j++)
        {
            SetBounds(j, columns[j].Lower, columns[j].Upper);
        }

        for (var row = 0; row < rows.Length; row++)
        {
            SetBounds(columns.Length + row, rows[row].Lower, rows[row].Upper);
        }
    }

    /// <summary>Ends as at the iteration limit if it is cancelled.</summary>
    public LpResult SolveToEnd(double cutoff, CancellationToken cancellation)
    {
        var result = new LpResult(LpEnd.IterationLimit, double.NegativeInfinity);
        for (var left = _lp.MostIterations; left > 0 && !cancellation.IsCancellationRequested; left -= IterationsAtOnce)
        {
            result = Solve(cutoff, IterationsAtOnce);
            if (result.End != LpEnd.IterationLimit)
            {
                break;
            }
        }

        return result;
    }

    public LpResult Solve(double cutoff, int mostIterations)
    {
        for (var left = mostIterations; left > 0; left--)
        {
            if (_needsFactors || _inverse.IsStale)
            {
                Refactor();
            }

            if (_vertex.Objective >= cutoff && Bound() is var bound && bound >= cutoff)
            {
                return new LpResult(LpEnd.Cutoff, bound);
            }

            var isFresh = _inverse.UpdateCount == 0;
            switch (Iterate())
            {
                case Outcome.Infeasible:
                    return new LpResult(LpEnd.Cutoff, double.PositiveInfinity);
                case Outcome.Optimal when !_rows.AddViolated(_vertex, _lower, _upper, Iterations):
                    return new LpResult(LpEnd.Optimal, Bound());
                case Outcome.Inaccurate when isFresh:
                    return new LpResult(LpEnd.Failed, Bound());
                case Outcome.Optimal or Outcome.Inaccurate:
                    _needsFactors = true;
                    break;
            }
        }

        return new LpResult(LpEnd.IterationLimit, double.NegativeInfinity);
    }

    /// <summary>By row, after an optimal solve.</summary>
    public double[] Duals()
    {
        PriceRows();
        var duals = new double[_lp.RowCount];
        for (var row = 0; row < duals.Length; row++)
        {
            duals[row] = -_row[_lp.ColumnCount + row] / _lp.Scales[_lp.ColumnCount + row];
        }

        return duals;
    }

    /// <summary>
    /// After an optimal solve, the objectives with a column rounded down and up, each after a few iterations. One that reaches the
    /// cutoff is a proven bound. All is left as it was.
    /// </summary>
    public (double Down, double Up) Probe(int column, double cutoff, int mostIterations)
    {
        var (lower, upper, updates) = (_lower[column], _upper[column], _inverse.UpdateCount);
        _saved.CopyFrom(_vertex);
        var (now, scale) = (ValueOf(column), _lp.Scales[column]);
        double HeldWithin(double from, double to)
        {
            SetBounds(column, from, to);
            var outcome = Outcome.Exchanged;
            for (var left = mostIterations; left > 0 && outcome == Outcome.Exchanged && _vertex.Objective < cutoff; left--)
            {
                outcome = Iterate();
            }

            var bound = outcome == Outcome.Infeasible ? double.PositiveInfinity : _vertex.Objective < cutoff ? _vertex.Objective : Bound();
            (_lower[column], _upper[column]) = (lower, upper);
            _vertex.CopyFrom(_saved);
            _inverse.Undo(updates);
            _suspects.Clear();
            _moves.Clear();
            return bound;
        }

        return (HeldWithin(lower * scale, Math.Floor(now)), HeldWithin(Math.Ceiling(now), upper * scale));
    }

    /// <summary>Whether the vertex would be the same without this row.</summary>
    public bool IsSlack(int row) => !_rows.IsActive[row] || _vertex.Positions[_lp.ColumnCount + row] != Vertex.Nonbasic;

    /// <summary>For a basic column, the terms in the nonbasic variables that sum to its negative.</summary>
    public List<Term> TableauRow(int column)
    {
        _rowWeights.Clear();
        _rowWeights[_vertex.Positions[column]] = 1;
        _inverse.CombineRows(_rowWeights, _row);
        List<Term> terms = [];
        for (var j = _row.After(SparseVector.End); j != SparseVector.End; j = _row.After(j))
        {
            if (_vertex.Positions[j] == Vertex.Nonbasic && Math.Abs(_row[j]) > 1e-11)
            {
                terms.Add((j, _row[j] / _lp.Scales[j] * _lp.Scales[column]));
            }
        }

        return terms;
    }

    private void StartFrom(DualSimplex earlier)
    {
        foreach (var before in earlier._vertex.Basis)
        {
            var variable = before < earlier._lp.ColumnCount ? before : before - earlier._lp.ColumnCount + _lp.ColumnCount;
            _vertex.Basis.Add(variable);
            _vertex.Weights[variable] = earlier._vertex.Weights[before];
        }

        earlier._vertex.Values.AsSpan(0, earlier._lp.ColumnCount).CopyTo(_vertex.Values);
        earlier._vertex.Values.AsSpan(earlier._lp.ColumnCount).CopyTo(_vertex.Values.AsSpan(_lp.ColumnCount));
    }

    /// <summary>Works the whole vertex out again from its basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refactor()
    {
        _rows.DropIdle(_vertex, Iterations);
        if (!_inverse.Factor(_vertex.Basis))
        {
            // Rounding has made the basis singular, so the solve starts again with no rows.
            _vertex.Basis.Clear();
            Array.Clear(_rows.IsActive);
            _inverse.Factor(_vertex.Basis);
        }

        var (values, reducedCosts, positions) = (_vertex.Values, _vertex.ReducedCosts, _vertex.Positions);
        Array.Fill(positions, Vertex.Nonbasic);
        for (var position = 0; position < _vertex.Basis.Count; position++)
        {
            positions[_vertex.Basis[position]] = position;
        }

        PriceRows();
        _moves.Clear();
        _suspects.Clear();
        _vertex.Objective = _lp.Offset;
        for (var j = 0; j < values.Length; j++)
        {
            if (_rows.IsLeftOut(j))
            {
                continue;
            }

            var value = 0.0;
            reducedCosts[j] = 0;
            if (positions[j] == Vertex.Nonbasic)
            {
                reducedCosts[j] = _costs[j] - _row[j];
                value = CheapestValue(j);
            }
            else if (_lower[j] > 0 || _upper[j] < 0)
            {
                _suspects[positions[j]] = 1;
            }

            values[j] = 0;
            Move(j, value);
        }

        _needsFactors = false;
    }

    /// <summary>The bound at which a nonbasic variable costs least. In a tie, or with no bound that way, it is the nearest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CheapestValue(int j)
    {
        var (lower, upper, reducedCost) = (_lower[j], _upper[j], _vertex.ReducedCosts[j]);
        if (double.IsInfinity(lower) || double.IsInfinity(upper))
        {
            return double.IsFinite(lower) ? lower : double.IsFinite(upper) ? upper : 0;
        }

        var isTie = Math.Abs(reducedCost) <= RatioTest.CostTolerance;
        return (isTie ? _vertex.Values[j] <= (lower + upper) / 2 : reducedCost > 0) ? lower : upper;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int j, double value)
    {
        var change = value - _vertex.Values[j];
        if (change != 0)
        {
            _vertex.Values[j] = value;
            _vertex.Objective += _vertex.ReducedCosts[j] * change;
            _inverse.AddColumn(_moves, j, change);
        }
    }

    private void FollowMoves()
    {
        if (_moves.After(SparseVector.End) != SparseVector.End)
        {
            _inverse.Solve(_moves);
            MoveBasics(_moves, 1);
            _moves.Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveBasics(SparseVector solved, double factor)
    {
        var (values, basis) = (_vertex.Values, _vertex.Basis);
        for (var position = solved.After(SparseVector.End); position != SparseVector.End; position = solved.After(position))
        {
            var j = basis[position];
            values[j] -= factor * solved[position];
            if (values[j] < _lower[j] - Tolerance || values[j] > _upper[j] + Tolerance)
            {
                _suspects[position] = 1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Iterate()
    {
        FollowMoves();
        var position = SteepestViolation();
        if (position == SparseVector.End)
        {
            return Outcome.Optimal;
        }

        Iterations++;
        var leaving = _vertex.Basis[position];
        var bound = Math.Clamp(_vertex.Values[leaving], _lower[leaving], _upper[leaving]);
        var excess = _vertex.Values[leaving] - bound;
        _rowWeights.Clear();
        _rowWeights[position] = 1;
        _inverse.CombineRows(_rowWeights, _row);
        var entering = _ratioTest.Choose(_row, excess);
        if (entering == RatioTest.None)
        {
            return _certificates.RowCannotHold(_row, -Math.Sign(excess)) ? Outcome.Infeasible : Outcome.Inaccurate;
        }

        _column.Clear();
        _inverse.AddColumn(_column, entering, 1);
        _inverse.Solve(_column);
        if (Math.Abs(_column[position] - _row[entering]) > 1e-6 * Math.Abs(_row[entering]))
        {
            return Outcome.Inaccurate;
        }

        foreach (var j in _ratioTest.Flips)
        {
            Move(j, _vertex.Values[j] == _lower[j] ? _upper[j] : _lower[j]);
        }

        FollowMoves();
        var step = (_vertex.Values[leaving] - bound) / _column[position];
        MoveBasics(_column, step);
        _vertex.Values[leaving] = bound;
        _vertex.Values[entering] += step;
        _vertex.Objective += _vertex.ReducedCosts[entering] * step;
        UpdateWeights(position, entering);
        Exchange(position, entering, Math.Sign(excess));
        return Outcome.Exchanged;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SteepestViolation()
    {
        var (best, steepest) = (SparseVector.End, 0.0);
        for (var position = _suspects.After(SparseVector.End); position != SparseVector.End; position = _suspects.After(position))
        {
            var j = _vertex.Basis[position];
            var value = _vertex.Values[j];
            var violation = value < _lower[j] ? _lower[j] - value : value - _upper[j];
            if (violation <= Tolerance)
            {
                _suspects.Remove(position);
            }
            else if (violation * violation > steepest * _vertex.Weights[j])
            {
                (best, steepest) = (position, violation * violation / _vertex.Weights[j]);
            }
        }

        return best;
    }

    /// <summary>The update of Forrest and Goldfarb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateWeights(int position, int entering)
    {
        var (weights, basis, pivot) = (_vertex.Weights, _vertex.Basis, _column[position]);
        var own = 0.0;
        for (var step = _rowWeights.After(SparseVector.End); step != SparseVector.End; step = _rowWeights.After(step))
        {
            own += _rowWeights[step] * _rowWeights[step];
        }

        _inverse.Solve(_rowWeights);
        for (var other = _column.After(SparseVector.End); other != SparseVector.End; other = _column.After(other))
        {
            var share = _column[other] / pivot;
            var weight = weights[basis[other]] + (share * ((share * own) - (2 * _rowWeights[other])));
            weights[basis[other]] = weight > 1e-4 ? weight : 1e-4;
        }

        weights[entering] = own / (pivot * pivot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(int position, int entering, int sign)
    {
        var (reducedCosts, positions) = (_vertex.ReducedCosts, _vertex.Positions);
        positions[_vertex.Basis[position]] = Vertex.Nonbasic;
        positions[entering] = position;
        _rows.MarkNeeded(entering, Iterations);
        _vertex.Basis[position] = entering;
        _suspects[position] = 1;
        _inverse.Exchange(position, _column);

        // A reduced cost that is a little on the wrong side counts as 0, so that the objective never falls.
        var step = sign * Math.Max(0, sign * reducedCosts[entering] / _row[entering]);
        for (var j = _row.After(SparseVector.End); j != SparseVector.End; j = _row.After(j))
        {
            reducedCosts[j] = positions[j] == Vertex.Nonbasic ? reducedCosts[j] - (step * _row[j]) : 0;
        }
    }

    /// <summary>Sums the rows, weighted by the basis's duals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PriceRows()
    {
        _rowWeights.Clear();
        var basis = _vertex.Basis;
        for (var position = 0; position < basis.Count; position++)
        {
            if (basis[position] < _lp.ColumnCount)
            {
                _rowWeights[position] = _costs[basis[position]];
            }
        }

        _inverse.CombineRows(_rowWeights, _row);
    }

    private double Bound()
    {
        PriceRows();
        return _certificates.Bound(_row);
    }
}
