namespace Tdrc.Solvers;

/// <summary>The terms sum to at least <paramref name="Least"/>. Over the simplex's scaled columns, they have length 1.</summary>
/// <param name="Depth">By how much the vertex misses that.</param>
internal sealed record Cut(Term[] Terms, double Least, double Depth);

/// <summary>Gomory's mixed-integer cuts at an optimal vertex: rows that it breaks, and that no solution with whole values does.</summary>
internal sealed class GomoryCuts
{
    /// <summary>A cut from a value nearer than this to a whole one would magnify rounding.</summary>
    private const double LeastFraction = 0.02;

    /// <summary>Of a cut's largest term. A smaller term is taken at its bound, and the cut is eased by a hundredth of this.</summary>
    private const double SmallShare = 1e-5;

    private const double LeastDepth = 1e-4;

    /// <summary>The cosine above which two cuts say the same.</summary>
    private const double Parallel = 0.9;

    /// <summary>A longer cut slows each iteration by more than it saves.</summary>
    private const int MostTerms = 500;

    private readonly LinearModel _model;
    private readonly DualSimplex _simplex;
    private readonly double[] _values;
    private readonly bool[] _isWhole;
    private readonly SparseVector _sum;

    /// <param name="model">As the simplex has solved it, with the same bounds.</param>
    /// <param name="impliedWhole">Columns that are not integers, but whole wherever the integers are.</param>
    public GomoryCuts(LinearModel model, DualSimplex simplex, IEnumerable<int> impliedWhole)
    {
        (_model, _simplex, _values) = (model, simplex, simplex.Values());
        _sum = new SparseVector(_values.Length);
        _isWhole = new bool[_values.Length];
        foreach (var column in model.IntegerColumns().Concat(impliedWhole))
        {
            _isWhole[column] = IsWholeOrInfinite(model.Columns[column].Lower) && IsWholeOrInfinite(model.Columns[column].Upper);
        }
    }

    /// <summary>The deepest first, and none that nearly repeats a deeper one.</summary>
    public List<Cut> Find()
    {
        List<Cut> kept = [];
        foreach (var cut in Fractional().Select(CutOf).OfType<Cut>().OrderByDescending(cut => cut.Depth))
        {
            _sum.Clear();
            foreach (var (column, coefficient) in cut.Terms)
            {
                _sum[column] = coefficient * ScaleOf(column) * ScaleOf(column);
            }

            if (!kept.Exists(other => Product(other.Terms) > Parallel))
            {
                kept.Add(cut);
            }
        }

        return kept;
    }

    private static bool IsWholeOrInfinite(double bound) => double.IsInfinity(bound) || double.IsInteger(bound);

    private static double FractionOf(double value) => value - Math.Floor(value);

    private static bool IsFractional(double value) => FractionOf(value) is > LeastFraction and < 1 - LeastFraction;

    private double ScaleOf(int column) => _simplex.Lp.Scales[column];

    private double Product(Term[] terms)
    {
        var product = 0.0;
        foreach (var (column, coefficient) in terms)
        {
            product += _sum[column] * coefficient;
        }

        return product;
    }

    /// <summary>Neighbours with the same fraction as a rule have the same cut, so the first stands for all.</summary>
    private IEnumerable<int> Fractional() => _model.IntegerColumns().Where(column =>
        _isWhole[column] && IsFractional(_values[column])
        && (column == 0 || Math.Abs(FractionOf(_values[column]) - FractionOf(_values[column - 1])) > 1e-9));

    private Cut? CutOf(int column)
    {
        // In the distances of the other variables from their bounds, the column's row is: column + Σ coefficient × distance = constant.
        List<(Distance Distance, double Coefficient)> row = [];
        var constant = 0.0;
        foreach (var (variable, coefficient) in _simplex.TableauRow(column))
        {
            var distance = DistanceOf(variable);
            constant -= coefficient * distance.Bound;
            row.Add((distance, coefficient * distance.Sign));
        }

        if (!IsFractional(constant))
        {
            return null;
        }

        // The cut is Σ weight × distance ≥ 1, with each distance written out in columns.
        var (fraction, least) = (FractionOf(constant), 1.0);
        _sum.Clear();
        foreach (var ((variable, bound, sign, isWhole), coefficient) in row)
        {
            var weight = sign * (isWhole
                ? Math.Min(FractionOf(coefficient) / fraction, (1 - FractionOf(coefficient)) / (1 - fraction))
                : Math.Max(coefficient / fraction, -coefficient / (1 - fraction)));
            least += weight * bound;
            foreach (var term in variable < _values.Length ? [(variable, 1)] : _model.TermsOf(variable - _values.Length))
            {
                _sum[term.Column] += weight * term.Coefficient;
            }
        }

        return Cleaned(least);
    }

    /// <summary>Of a nonbasic variable from its bound. One with no bound leaves its row no finite constant, and so no cut.</summary>
    private Distance DistanceOf(int variable)
    {
        var row = variable - _values.Length;
        var (lower, upper) = row < 0 ? new Row(_model.Columns[variable].Lower, _model.Columns[variable].Upper) : _model.Rows[row];
        var value = _simplex.ValueOf(variable);
        var (bound, sign) = lower == upper ? (lower, 0) : value - lower <= upper - value ? (lower, 1) : (upper, -1);
        return new Distance(variable, bound, sign, row < 0 ? _isWhole[variable] : double.IsInteger(bound) && HasWholeActivity(row));
    }

    private bool HasWholeActivity(int row)
    {
        foreach (var (column, coefficient) in _model.TermsOf(row))
        {
            if (!_isWhole[column] || !double.IsInteger(coefficient))
            {
                return false;
            }
        }

        return true;
    }

    /// <returns>Null if the sum is too long or too shallow to be worth a row.</returns>
    private Cut? Cleaned(double least)
    {
        var largest = 0.0;
        for (var column = _sum.After(SparseVector.End); column != SparseVector.End; column = _sum.After(column))
        {
            largest = Math.Max(largest, Math.Abs(_sum[column]) * ScaleOf(column));
        }

        List<Term> terms = [];
        var (squares, activity) = (0.0, 0.0);
        for (var column = _sum.After(SparseVector.End); column != SparseVector.End; column = _sum.After(column))
        {
            var (coefficient, size) = (_sum[column], Math.Abs(_sum[column]) * ScaleOf(column));
            var bound = coefficient > 0 ? _model.Columns[column].Upper : _model.Columns[column].Lower;
            if (size <= 1e-12 * largest)
            {
                continue;
            }

            if (size >= SmallShare * largest || double.IsInfinity(bound))
            {
                terms.Add((column, coefficient));
                squares += size * size;
                activity += coefficient * _values[column];
            }
            else
            {
                least -= coefficient * bound;
            }
        }

        var length = Math.Sqrt(squares);
        least -= SmallShare / 100 * largest;
        return terms.Count <= MostTerms && (least - activity) / length is > LeastDepth and var depth
            ? new Cut([.. terms.Select(term => term with { Coefficient = term.Coefficient / length })], least / length, depth)
            : null;
    }

    /// <summary>Sign × (variable − bound), which is never negative. The sign of a fixed variable is 0.</summary>
    private readonly record struct Distance(int Variable, double Bound, int Sign, bool IsWhole);
}
