using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>
/// While a fit fails a test, makes the one change that explains most of it, and fits again. Leaving a row out lowers the objective by its
/// normalised residual squared. What the other status of a breaker would do is found by trying it.
/// </summary>
internal sealed class BadDataSearch
{
    /// <summary>When only the chi-square test fails, no row is blamed for less than this: a normalised residual of 3.</summary>
    private const double LeastEvidence = 9;

    /// <summary>What is known beforehand, in the same measure. It decides between rows that explain the residuals equally well.</summary>
    private const double PriorEvidence = 9;

    /// <summary>A breaker is blamed only if it explains this much more than the worst row does.</summary>
    private const double BreakerMargin = 4;

    private const int BreakersTried = 3;
    private const int LeastChanges = 5;

    /// <summary>So many gross errors may keep a fit from converging, or spoil most of its residuals.</summary>
    private const int ChangesBeforeDoubt = 10;

    /// <summary>A forecast that the meters contradict is still needed, so its sigma grows by this factor.</summary>
    private const double Widening = 5;

    private readonly Network _network;
    private readonly EstimatorOptions _options;
    private readonly Fitter _fitter;
    private readonly Row[] _rows;
    private readonly HashSet<int> _readmitted = [];

    /// <summary>By rejected row, its critical set.</summary>
    private readonly Dictionary<int, int[]> _alternatives = [];

    private Pair[]? _start;

    public BadDataSearch(Network network, EstimatorOptions options, Fitter fitter, MeasurementModel model, Row[] rows, Pair[]? start)
    {
        _network = network;
        _options = options;
        _fitter = fitter;
        _rows = rows;
        _start = start;
        Fit = fitter.Solve(model, rows, start);
        InitialObjective = Fit.Objective;
    }

    public Fit Fit { get; private set; }

    public double InitialObjective { get; }

    public bool IsConsistent { get; private set; }

    public List<int> CorrectedBranches { get; } = [];

    /// <summary>By rejected row, its normalised residual when that happened.</summary>
    public Dictionary<int, double> Rejections { get; } = [];

    /// <summary>The rows in use that could be faulty in place of a rejected one.</summary>
    public IEnumerable<int> Suspects => Rejections.Keys.SelectMany(row => _alternatives[row]).Except(Rejections.Keys).Order();

    public void Run(CancellationToken cancellation)
    {
        var mostChanges = _options.RejectsBadData ? Math.Max(LeastChanges, _options.MostRejectedShare * Fit.TestedCount) : 0;
        for (var changes = 0; ; changes++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (worst, evidence) = FindWorst();
            IsConsistent = Fit.Converged && PassesTests(evidence);
            if (changes >= mostChanges || (changes >= ChangesBeforeDoubt && IsHopeless()))
            {
                return;
            }

            if (!IsConsistent && evidence >= LeastEvidence)
            {
                Blame(worst);
            }
            else if (!TryReadmit())
            {
                return;
            }
        }
    }

    // Where a third of all rows stand out, it is the sigmas or the network that are wrong.
    private bool IsHopeless() => !Fit.Converged
        || 3 * Fit.Results.Count(result => result is { Status: MeasurementStatus.Used, NormalisedResidual: > 3 }) > Fit.TestedCount;

    // Each test gets half of the false alarms. The chi-square test sees many small errors, and the other one large error among many rows.
    private bool PassesTests(double evidence)
    {
        var chance = _options.FalseAlarmRate / 2;
        var limit = Normal.InvCDF(0, 1, chance / 2 / Math.Max(1, Fit.TestedCount));
        var passesChiSquare = Fit.Objective <= Fit.DegreesOfFreedom || Fit.DegreesOfFreedom == 0
            || ChiSquared.CDF(Fit.DegreesOfFreedom, Fit.Objective) <= 1 - chance;
        return passesChiSquare && evidence <= limit * limit;
    }

    private (int Row, double Evidence) FindWorst()
    {
        var worst = (Row: -1, Evidence: 0.0);
        for (var index = 0; index < _rows.Length; index++)
        {
            var evidence = Fit.Results[index].Status switch
            {
                MeasurementStatus.Used => EvidenceAgainst(index),
                MeasurementStatus.Critical when _rows[index].Source == MeasurementSource.SuspectMeter => double.MaxValue,
                _ => 0,
            };
            if (evidence > worst.Evidence)
            {
                worst = (index, evidence);
            }
        }

        return worst;
    }

    private double GainFromRejecting(int row) => Fit.Results[row].NormalisedResidual * Fit.Results[row].NormalisedResidual;

    private double EvidenceAgainst(int row) => GainFromRejecting(row) + _rows[row].Source switch
    {
        MeasurementSource.Meter => 0,
        MeasurementSource.Constraint => -PriorEvidence,

        // Being a forecast is no fault by itself.
        MeasurementSource.Forecast when GainFromRejecting(row) < LeastEvidence => 0,
        _ => PriorEvidence,
    };

    private void Blame(int row)
    {
        if (TryCorrectBreaker(GainFromRejecting(row) + BreakerMargin))
        {
            return;
        }

        if (_rows[row].Source == MeasurementSource.Forecast)
        {
            _rows[row].Sigma *= Widening;
            Fit = _fitter.Solve(Fit.Model, _rows, _start);
        }
        else
        {
            Reject(row);
        }
    }

    private void Reject(int worst)
    {
        var without = FitWithout(worst);
        var members = CriticalSet.Around(worst, _rows, Fit, without);
        var row = members.Length == 1 ? worst : CriticalSet.Likeliest(members, _rows, FitWithout);
        _alternatives[row] = members;
        Rejections[row] = Fit.Results[row].NormalisedResidual;
        Fit = row == worst ? without : FitWithout(row);
        _rows[row].IsRejected = true;
    }

    private Fit FitWithout(int row)
    {
        _rows[row].IsRejected = true;
        var fit = _fitter.Solve(Fit.Model, _rows, _start);
        _rows[row].IsRejected = false;
        return fit;
    }

    private bool TryCorrectBreaker(double leastGain)
    {
        static double Misfit(Fit fit) => fit.Converged ? fit.Objective + fit.ForecastObjective : double.MaxValue;
        var best = BreakerSuspects.In(_network, Fit, _rows).Except(CorrectedBranches).Take(BreakersTried)
            .Select(branch => new { Branch = branch, Fit = FitWithOtherStatus(branch) })
            .MinBy(trial => Misfit(trial.Fit));
        if (best is null || Misfit(best.Fit) > Fit.Objective + Fit.ForecastObjective - leastGain)
        {
            return false;
        }

        CorrectedBranches.Add(best.Branch);
        Fit = best.Fit;
        _start = null;
        return true;
    }

    private Fit FitWithOtherStatus(int branch)
    {
        bool[] closed = [.. Fit.Model.Closed];
        closed[branch] = !closed[branch];
        return _fitter.Solve(new MeasurementModel(_network, Fit.Model.Sites, closed), _rows, start: null);
    }

    /// <summary>Several errors together can make a sound row look worst. It agrees with the others once they have gone.</summary>
    private bool TryReadmit()
    {
        int[] sound = [.. Rejections.Keys.Where(row => Fit.Converged && EvidenceAgainst(row) < LeastEvidence).Except(_readmitted)];
        if (sound.Length == 0)
        {
            return false;
        }

        foreach (var row in sound)
        {
            _rows[row].IsRejected = false;
            _readmitted.Add(row);
            Rejections.Remove(row);
        }

        Fit = _fitter.Solve(Fit.Model, _rows, _start);
        return true;
    }
}
