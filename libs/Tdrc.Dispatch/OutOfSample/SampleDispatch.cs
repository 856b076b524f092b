using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>What one sample leads to in one period.</summary>
/// <param name="NetWindMw">The total wind less the load's error, which is what the band is about.</param>
/// <param name="BreaksLimits">Even with shedding and curtailment, a line is overloaded or power is left over.</param>
internal readonly record struct SampleOutcome(
    double WindMw, double NetWindMw, double ShedMw, double CurtailedMw, bool BreaksLimits, double Penalty);

/// <summary>Meets samples in one period with the reserve that a schedule holds, by the model's own second stage.</summary>
internal sealed class SampleDispatch : IDisposable
{
    /// <summary>At no price at all, the LP would shed or curtail where it need not.</summary>
    private const double LeastPricePerMwh = 0.01;

    private readonly Instance _instance;
    private readonly StudySettings _settings;
    private readonly int _t;
    private readonly (double LowMw, double HighMw)[] _ranges;
    private readonly Subproblem _withinLimits;
    private readonly Lazy<Subproblem> _beyondLimits;

    private SampleDispatch(Instance instance, Lazy<Instance> elastic, StudySettings settings, Schedule schedule, int t, SolverKind solver)
    {
        _instance = instance;
        _settings = settings;
        _t = t;
        _ranges = [.. schedule.Plants.Select(plant =>
            (plant.OutputMw[t] - plant.ReserveDownMw[t], plant.OutputMw[t] + plant.ReserveUpMw[t]))];
        _withinLimits = new Subproblem(instance, t, solver);
        _beyondLimits = new(() => new Subproblem(elastic.Value, t, solver));
    }

    public static SampleDispatch[] ByPeriod(DispatchProblem problem, Schedule schedule, SolverKind solver)
    {
        var settings = problem.Settings;
        var priced = problem with
        {
            Settings = settings with
            {
                ShedCostPerMwh = Math.Max(settings.ShedCostPerMwh, LeastPricePerMwh),
                CurtailCostPerMwh = Math.Max(settings.CurtailCostPerMwh, LeastPricePerMwh),
                Security = SecurityKind.None,
            },
        };
        var beyondLimits = new ElasticPrices { OverloadPerMwh = settings.OverloadCostPerMwh, SurplusPerMwh = settings.OverloadCostPerMwh };
        var instance = new Instance(priced);
        var elastic = new Lazy<Instance>(() => new Instance(priced with { Elastic = beyondLimits }));
        return Arrays.Of(problem.PeriodCount, t => new SampleDispatch(instance, elastic, settings, schedule, t, solver));
    }

    public SampleOutcome Meet(WindScenario sample)
    {
        var windMw = Arrays.Of(sample.WindMw.Count, farm => sample.WindMw[farm][_t]);
        var loadErrorMw = sample.LoadErrorMw?[_t] ?? 0;
        var loadMw = loadErrorMw == 0 ? _instance.LoadMw[_t] : Scenario.Shifted(_instance.LoadMw[_t], loadErrorMw);
        var outcome = _withinLimits.Solve(_ranges, windMw, loadMw);
        if (outcome.Response is null)
        {
            outcome = _beyondLimits.Value.Solve(_ranges, windMw, loadMw);
        }

        var response = outcome.Response ?? throw new SolverFailedException("A second stage with its limits priced had no solution.");
        var shedMw = response.ShedMw.Sum();
        var curtailedMw = Math.Max(0, windMw.Sum() - response.UsedMw.Sum());
        double PenaltyAt(StudySettings prices) =>
            ((prices.ShedCostPerMwh * shedMw) + (prices.CurtailCostPerMwh * curtailedMw)) * _instance.Hours;

        var forLimits = Math.Max(0, outcome.Cost - PenaltyAt(_instance.Settings));
        var breaksLimits = forLimits > OutOfSample.TrifleMw * _settings.OverloadCostPerMwh * _instance.Hours;
        return new SampleOutcome(
            windMw.Sum(), windMw.Sum() - loadErrorMw, shedMw, curtailedMw, breaksLimits, PenaltyAt(_settings) + forLimits);
    }

    public void Dispose()
    {
        _withinLimits.Dispose();
        if (_beyondLimits.IsValueCreated)
        {
            _beyondLimits.Value.Dispose();
        }
    }
}
