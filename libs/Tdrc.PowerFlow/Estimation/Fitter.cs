namespace Tdrc.PowerFlow;

/// <summary>Chooses the rows that take part in a fit, solves it, and works out each row's normalised residual.</summary>
internal sealed class Fitter(MeterSites sites)
{
    /// <summary>A voltage beyond this, like none on a live bus, would lead the solver astray. It is judged, but not fitted.</summary>
    private const double HighestPu = 2;

    /// <summary>The share of a meter's variance that stays in its residual, below which forecasts or weak couplings are no check.</summary>
    private const double CheckedShare = 0.1;

    /// <summary>The least such share, so that a residual that must be 0 is not divided by 0.</summary>
    private const double LeastShare = 1e-9;

    /// <summary>Scan after scan, the same bad meters are left out in the same order.</summary>
    private const int KeptAnalyses = 16;

    private readonly GaussNewton _solver = new(sites);
    private readonly Coverage[] _coverage = new Coverage[2 * sites.Count];

    /// <summary>The latest first.</summary>
    private readonly List<Observability> _analyses = [];

    /// <param name="start">A solution on the same topology, if there is one.</param>
    public Fit Solve(MeasurementModel model, Row[] rows, Pair[]? start)
    {
        var energisation = new Energisation(model, rows);
        var isLive = new bool[sites.BusCount];
        for (var bus = 0; bus < isLive.Length; bus++)
        {
            isLive[bus] = energisation.Of(bus) == IslandState.Live;
        }

        var isFitted = Array.ConvertAll(rows, row => !row.IsRejected && isLive[sites.BusOf(row.Site)] && IsPlausible(row));
        var observability = Observe(model, rows, isFitted);
        var constraintWeights = new ConstraintWeights(model, rows, isFitted);
        Pair[] state = [];
        bool Run(Pair[] from, int maxIterations)
        {
            state = [.. from.Select((voltage, bus) => isLive[bus] ? voltage : default)];
            Load(rows, isFitted, constraintWeights);
            return _solver.Run(model, observability, state, maxIterations);
        }

        start = start?.Where((voltage, bus) => isLive[bus] && voltage.Second == 0).Any() == false ? start : null;
        var converged = (start is not null && Run(start, GaussNewton.MaxIterations)) || Run(model.FlatStart(), GaussNewton.MaxIterations);
        var iterations = _solver.Iterations;
        if (!converged)
        {
            // An error gross enough to keep the solver from converging stands out in the linear model as well.
            Run(start ?? model.FlatStart(), maxIterations: 1);
        }

        _solver.FindVariances();
        var residuals = Judge(rows, isFitted, observability, constraintWeights);
        return new Fit
        {
            Model = model,
            Energisation = energisation,
            Observability = observability,
            Converged = converged,
            Iterations = iterations,
            State = state,
            Active = BySite(MeterSites.Active),
            Reactive = BySite(MeterSites.Reactive),
            Results = residuals.Results,
            Objective = residuals.Objective,
            ForecastObjective = residuals.ForecastObjective,
            DegreesOfFreedom = (int)Math.Round(residuals.Redundancy),
            TestedCount = residuals.TestedCount,
        };
    }

    private double[] BySite(Func<int, int> quantityAt)
    {
        var values = new double[sites.Count];
        for (var site = 0; site < values.Length; site++)
        {
            values[site] = _solver.Values[quantityAt(site)];
        }

        return values;
    }

    private bool IsPlausible(in Row row) => !sites.IsVoltage(row.Site) || row.Value is >= Row.DeadPu and <= HighestPu;

    /// <summary>Takes the forecasts that are not needed out of the fit.</summary>
    private Observability Observe(MeasurementModel model, Row[] rows, bool[] isFitted)
    {
        Array.Clear(_coverage);
        for (var index = 0; index < rows.Length; index++)
        {
            ref var coverage = ref _coverage[rows[index].Quantity];
            if (isFitted[index] && rows[index].Source != MeasurementSource.Forecast)
            {
                coverage = coverage >= Coverage.OneMeter ? Coverage.SeveralMeters : Coverage.OneMeter;
            }
            else if (isFitted[index] && coverage == Coverage.None)
            {
                coverage = Coverage.Forecast;
            }
        }

        var observability = _analyses.Find(known => known.IsOf(model, _coverage)) ?? new Observability(model, [.. _coverage]);
        _analyses.Remove(observability);
        _analyses.Insert(0, observability);
        if (_analyses.Count > KeptAnalyses)
        {
            _analyses.RemoveAt(KeptAnalyses);
        }

        for (var index = 0; index < rows.Length; index++)
        {
            isFitted[index] &= rows[index].Source != MeasurementSource.Forecast || observability.NeedsForecast(rows[index].Quantity);
        }

        return observability;
    }

    private void Load(Row[] rows, bool[] isFitted, ConstraintWeights constraintWeights)
    {
        _solver.Clear();
        for (var index = 0; index < rows.Length; index++)
        {
            ref var row = ref rows[index];
            if (isFitted[index] && row.Source == MeasurementSource.Constraint)
            {
                _solver.Constrain(row.Quantity, row.Value, constraintWeights.At(row.Site));
            }
            else if (isFitted[index])
            {
                _solver.Measure(row.Quantity, row.Value, 1 / (row.Sigma * row.Sigma));
            }
        }
    }

    private Residuals Judge(Row[] rows, bool[] isFitted, Observability observability, ConstraintWeights constraintWeights)
    {
        var residuals = new Residuals(new MeasurementResult[rows.Length]);
        var values = _solver.Values;
        var variances = _solver.Variances;
        var constraint = 0;
        for (var index = 0; index < rows.Length; index++)
        {
            ref var row = ref rows[index];
            var isConstraint = row.Source == MeasurementSource.Constraint;
            var variance = isConstraint ? 1 / constraintWeights.At(row.Site) : row.Sigma * row.Sigma;
            var residual = isConstraint && isFitted[index] ? _solver.ShiftOf(constraint++) : row.Value - values[row.Quantity];

            // The estimate leans towards a row that is fitted, and is independent of one that is not.
            var explained = variances[row.Quantity] / variance;
            var share = isFitted[index] ? Math.Max(LeastShare, 1 - explained) : 1 + explained;
            var status = row.IsRejected ? MeasurementStatus.Rejected
                : !isFitted[index] && !row.IsMeter ? MeasurementStatus.Unused
                : isFitted[index] && share < CheckedShare && observability.IsCritical(row.Quantity) ? MeasurementStatus.Critical
                : MeasurementStatus.Used;
            residuals.Results[index] = new MeasurementResult(
                status, values[row.Quantity], Math.Sqrt(variances[row.Quantity]), Math.Abs(residual) / Math.Sqrt(share * variance));
            if (status is MeasurementStatus.Used or MeasurementStatus.Critical)
            {
                residuals.TestedCount += status == MeasurementStatus.Used ? 1 : 0;
                residuals.Objective += row.IsMeter ? residual * residual / variance : 0;
                residuals.ForecastObjective += row.Source == MeasurementSource.Forecast ? residual * residual / variance : 0;
                residuals.Redundancy += row.IsMeter ? Math.Min(1, share) : 0;
            }
        }

        return residuals;
    }

    private record struct Residuals(
        MeasurementResult[] Results, double Objective = 0, double ForecastObjective = 0, double Redundancy = 0, int TestedCount = 0);
}
