using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Dispatches a fixed commitment again with slightly other loads. The master has its own loads back afterwards.</summary>
internal sealed class LoadProbe(Master master, Schedule schedule, CancellationToken stop)
{
    private const double Tolerance = 1e-11;

    public int SolveCount { get; private set; }

    private Instance Instance => master.First.Instance;

    /// <param name="changesMw">By period, the change at each bus.</param>
    /// <returns>Null if no dispatch serves those loads, or if stopped.</returns>
    public Solution? Solve(IReadOnlyDictionary<int, double[]> changesMw)
    {
        SolveCount++;
        var before = changesMw.Keys.ToDictionary(t => t, t => Instance.LoadMw[t]);
        SetLoads(before.ToDictionary(period => period.Key, period =>
            period.Value.Zip(changesMw[period.Key], (mw, more) => mw + more).ToArray()));
        var point = master.Dispatch(schedule, Tolerance, stop);
        SetLoads(before);
        return point?.Lp;
    }

    private void SetLoads(Dictionary<int, double[]> loadsMw)
    {
        foreach (var (t, loadMw) in loadsMw)
        {
            MoveBand(t, loadMw);
            master.First.Periods[t].Network.SetLoad(loadMw);
            Instance.LoadMw[t] = loadMw;
        }

        var scenarios = Scenario.AllOf(Instance.Problem, Instance.Band, Instance.LoadMw);
        foreach (var t in loadsMw.Keys)
        {
            foreach (var (scenario, moved) in Instance.Scenarios.Zip(scenarios))
            {
                scenario.LoadMw[t] = moved.LoadMw[t];
            }

            foreach (var (facet, s, row) in master.Facets[t].Cuts)
            {
                master.Model.SetRowBounds(
                    row, facet.Intercept(Instance, Instance.Scenarios[s], t) * Instance.Hours, double.PositiveInfinity);
            }
        }
    }

    private void MoveBand(int t, double[] loadMw)
    {
        foreach (var reserve in master.First.Periods[t].Reserves)
        {
            var moreMw = loadMw.Select((mw, bus) => Instance.Grid.ZoneOf[bus] == reserve.Zone ? mw - Instance.LoadMw[t][bus] : 0).Sum();
            var (lower, upper) = master.Model.Rows[reserve.Row];
            master.Model.SetRowBounds(reserve.Row, lower + (PeriodPrices.LoadWeight(reserve) * moreMw), upper);
        }
    }
}
