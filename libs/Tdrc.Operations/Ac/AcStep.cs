using Tdrc.PowerFlow;
using Tdrc.Solvers;

namespace Tdrc.Operations;

/// <param name="CostPerHour">As the linear model predicts it, with the penalties.</param>
/// <param name="SlackMw">What the step leaves to the slack, for <paramref name="SlackCost"/> an hour.</param>
/// <param name="SharesOver">By limit, how far the step passes it, at its price.</param>
/// <param name="PricePerMwh">What a MW more would cost, in the dearest island.</param>
/// <param name="Binding">The limits that held the step back.</param>
internal sealed record AcMove(
    AcControls To, double CostPerHour, double SlackMw, double SlackCost, double[] SharesOver, double PricePerMwh,
    IReadOnlyList<SoftLimit> Binding);

/// <summary>
/// The linear program of one step. Its columns are the controls' moves, and it takes in a limit only once that is passed.
/// </summary>
internal sealed class AcStep
{
    // The worst few as a rule relieve the others, and each row is dense.
    private const int LimitsAtOnce = 40;

    private const int MostRounds = 60;

    /// <summary>Voltage columns count in this unit, which makes their factors about as large as those of a MW.</summary>
    private const double VoltageUnitPu = 0.001;

    private readonly AcProblem _problem;
    private readonly Linearisation _around;
    private readonly AcControls _from;
    private readonly BusChange[] _mismatches;
    private readonly Linearisation.Prediction _unmoved;
    private readonly LinearModel _model = new();
    private readonly List<(int Column, int Bus, BusChange Change)> _effects = [];
    private readonly int[] _mwColumns;
    private readonly int[] _voltageColumns;
    private readonly List<int> _slackColumns = [];
    private readonly List<int> _balanceRows = [];
    private readonly Dictionary<SoftLimit, (int[] Excess, List<int> Rows)> _limits = new(ReferenceEqualityComparer.Instance);

    public AcStep(AcProblem problem, Linearisation around, AcControls from, MoveLimits mwLimits, MoveLimits voltageLimits)
    {
        _problem = problem;
        _around = around;
        _from = from;
        _mismatches = around.Mismatches();
        _unmoved = around.Predict(_mismatches);
        _model.Offset = from.CostPerHour(problem);
        _mwColumns = [.. problem.PowerControls.Select((control, index) => AddMove(control, from.Mw[index], mwLimits[index]))];
        _voltageColumns =
            [.. problem.VoltageControls.Select((control, index) => AddMove(control, from.VoltagePu[index], voltageLimits[index]))];
        foreach (var reference in around.ReferenceBuses)
        {
            AddBalance(reference);
        }
    }

    /// <param name="expected">Limits that are likely to bind, which saves rounds.</param>
    /// <param name="tolerance">The share of its scale by which a limit may be passed unnoticed.</param>
    /// <returns>Null if the solver gave none.</returns>
    public AcMove? Solve(SolverKind kind, IEnumerable<SoftLimit> expected, double tolerance, CancellationToken cancellation)
    {
        foreach (var limit in expected)
        {
            AddTangent(limit, _unmoved, new double[_model.Columns.Length]);
        }

        using var solver = Solver.Open(kind, _model);
        for (var round = 1; ; round++)
        {
            var solution = SolveOrGiveUp(solver, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (solution.Status != SolveStatus.Optimal)
            {
                return null;
            }

            if (round == MostRounds || !AddPassedLimits(solution.Values, tolerance))
            {
                return MoveOf(solution);
            }
        }
    }

    // Near a voltage collapse the factors grow beyond what a simplex can handle, and a shorter step is the answer.
    private static Solution SolveOrGiveUp(ISolver solver, CancellationToken cancellation)
    {
        try
        {
            return solver.SolveLp(cancellation);
        }
        catch (SolverFailedException)
        {
            return new Solution(SolveStatus.Stopped);
        }
    }

    private int AddMove(PowerControl control, double mw, double limitMw)
    {
        var (lowMw, highMw) = (Math.Max(control.MinMw, mw - limitMw), Math.Min(control.MaxMw, mw + limitMw));
        var pieces = control.Pieces(lowMw, highMw).ToList();
        var column = _model.AddColumn(lowMw - mw, highMw - mw, pieces.Count == 1 ? pieces[0].PerMwh : 0);
        if (pieces.Count > 1)
        {
            // The move is the way down to the lowest output, and then the pieces, of which the cheapest fill first.
            _model.Offset += control.CostPerHour(lowMw) - control.CostPerHour(mw);
            _model.AddEqual(
                lowMw - mw, [(column, 1), .. pieces.Select(piece => new Term(_model.AddColumn(0, piece.Mw, piece.PerMwh), -1))]);
        }

        _effects.Add((column, control.Bus, new BusChange(1, control.MvarPerMw)));
        return column;
    }

    private int AddMove(VoltageControl control, double voltagePu, double limitPu)
    {
        var (downPu, upPu) = (Math.Min(limitPu, voltagePu - control.MinPu), Math.Min(limitPu, control.MaxPu - voltagePu));
        var column = _model.AddColumn(-downPu / VoltageUnitPu, upPu / VoltageUnitPu);
        _effects.Add((column, control.Bus, new BusChange(VoltagePu: VoltageUnitPu)));
        return column;
    }

    // An imbalance that is paid for falls where the power flow will put it.
    private void AddBalance(int reference)
    {
        AddSlack(0, double.PositiveInfinity, _problem.ImbalancePerMwh);
        AddSlack(double.NegativeInfinity, 0, -_problem.ImbalancePerMwh);
        if (_problem.Regulation is { } regulation)
        {
            AddSlack(-regulation.DownMw, regulation.UpMw, regulation.PerMwh);
        }

        var terms = TermsOf(_around.ShortfallFactors(reference), -1);
        _balanceRows.Add(_model.AddEqual(_unmoved.ShortfallMw(reference), terms));

        void AddSlack(double leastMw, double mostMw, double perMwh)
        {
            var column = _model.AddColumn(leastMw, mostMw, perMwh);
            _slackColumns.Add(column);
            _effects.AddRange(_around.SlackSharesOf(reference).Select(slack => (column, slack.Bus, new BusChange(slack.Share))));
        }
    }

    private Linearisation.Prediction Predict(double[] values)
    {
        BusChange[] changes = [.. _mismatches];
        foreach (var (column, bus, change) in _effects)
        {
            var (sum, size) = (changes[bus], values[column]);
            changes[bus] = new(sum.Mw + (size * change.Mw), sum.Mvar + (size * change.Mvar), sum.VoltagePu + (size * change.VoltagePu));
        }

        return _around.Predict(changes);
    }

    private bool AddPassedLimits(double[] values, double tolerance)
    {
        var prediction = Predict(values);
        var passed = _problem.Limits
            .Select(limit => (Limit: limit, Share: limit.ShareOver(limit.In(prediction)) - PaidShare(limit, values)))
            .Where(limit => limit.Share > tolerance && (limit.Limit is FlowLimit || !_limits.ContainsKey(limit.Limit)))
            .OrderByDescending(limit => limit.Share).Take(LimitsAtOnce).ToList();
        passed.ForEach(limit => AddTangent(limit.Limit, prediction, values));
        return passed.Count > 0;
    }

    private double PaidShare(SoftLimit limit, double[] values) =>
        _limits.TryGetValue(limit, out var known) ? known.Excess.Sum(column => values[column]) / 100 : 0;

    // Rows and excess columns count in percent of the limit's scale.
    private void AddTangent(SoftLimit limit, Linearisation.Prediction at, double[] values)
    {
        var percentPerUnit = 100 / limit.Scale;
        if (!_limits.TryGetValue(limit, out var known))
        {
            var tiers = limit.Tiers;
            double Width(int tier) => tier + 1 < tiers.Length ? tiers[tier + 1].Level - tiers[tier].Level : double.PositiveInfinity;
            int[] excess =
                [.. tiers.Select((tier, index) => _model.AddColumn(0, Width(index) * percentPerUnit, tier.Price / percentPerUnit))];
            known = _limits[limit] = (excess, []);
        }

        var terms = TermsOf(limit.Tangent(_around, at), percentPerUnit);
        var roomPercent =
            ((limit.Tiers[0].Level - limit.In(at)) * percentPerUnit) + terms.Sum(term => term.Coefficient * values[term.Column]);
        known.Rows.Add(_model.AddAtMost(roomPercent, [.. terms, .. known.Excess.Select(column => new Term(column, -1))]));
    }

    private Term[] TermsOf(BusFactors[] factors, double weight) =>
        [.. _effects.Select(effect => new Term(effect.Column, weight * factors[effect.Bus].Times(effect.Change)))];

    private AcMove MoveOf(Solution solution)
    {
        var values = solution.Values;
        var to = new AcControls(
            [.. _problem.PowerControls.Select((control, index) =>
                Math.Clamp(_from.Mw[index] + values[_mwColumns[index]], control.MinMw, control.MaxMw))],
            [.. _problem.VoltageControls.Select((control, index) =>
                Math.Clamp(_from.VoltagePu[index] + (VoltageUnitPu * values[_voltageColumns[index]]), control.MinPu, control.MaxPu))]);
        var pricePerMwh = _balanceRows.Select(row => solution.Duals[row]).DefaultIfEmpty().Max();
        var binding = _limits.Where(limit => limit.Value.Rows.Exists(row => solution.Duals[row] != 0)).Select(limit => limit.Key);
        var slackMw = _slackColumns.Sum(column => values[column]);
        var slackCost = _slackColumns.Sum(column => values[column] * _model.Columns[column].Cost);
        double[] sharesOver = [.. _problem.Limits.Select(limit => PaidShare(limit, values))];
        return new AcMove(to, solution.Objective, slackMw, slackCost, sharesOver, pricePerMwh, [.. binding]);
    }
}
