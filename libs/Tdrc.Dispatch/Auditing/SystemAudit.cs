using MathNet.Numerics;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Checks what ties the resources together in the first stage. A limit may be broken only as far as the schedule admits.</summary>
internal sealed class SystemAudit(DispatchProblem problem, Schedule schedule, FlowAudit flows, Findings findings)
{
    private readonly ILookup<int, Violation> _admitted =
        schedule.Violations.Where(violation => violation.Scenario is null).ToLookup(violation => violation.Period);

    private double[][]? _worstAfterLossMw;

    /// <summary>The units, then the stores, each with its bus's id.</summary>
    public IReadOnlyList<(int Bus, IPlantSchedule Plan)> Plants { get; } =
        [.. problem.Units.Select(unit => unit.Bus).Concat(problem.Stores.Select(store => store.Bus)).Zip(schedule.Plants)];

    /// <summary>The edges of the band in a period, if there is one.</summary>
    public (double LowMw, double HighMw)? Band(int t)
    {
        var outlook = problem.Outlook;
        if (outlook.Band is not null || outlook.SigmaMw is null)
        {
            return outlook.Band is { } band ? (band.LowMw[t], band.HighMw[t]) : null;
        }

        var meanMw = outlook.ForecastMw.Sum(farm => farm[t]);
        var spreadMw =
            Math.Sqrt(2 * outlook.SigmaMw.Select(farm => farm[t]).Append(outlook.LoadSigmaMw?[t] ?? 0).Sum(sigma => sigma * sigma));
        return (
            meanMw - (spreadMw * SpecialFunctions.ErfcInv(2 * problem.Settings.GammaLsl)),
            meanMw + (spreadMw * SpecialFunctions.ErfcInv(2 * problem.Settings.GammaWpcl)));
    }

    /// <summary>Each farm's share of the band in a period.</summary>
    public double[] FarmShares(int t)
    {
        var isCalm = problem.Outlook.ForecastMw.All(farm => farm[t] <= 0);
        double[] sizes = [.. problem.Farms.Select((farm, index) => isCalm ? farm.CapacityMw : problem.Outlook.ForecastMw[index][t])];
        var total = sizes.Sum();
        return [.. sizes.Select(size => total > 0 ? size / total : 0)];
    }

    /// <returns>The price of the period's violations.</returns>
    public double CheckPeriod(int t)
    {
        var where = $"period {t + 1}";
        foreach (var (index, farm) in schedule.Farms.Index())
        {
            findings.Within(
                farm.ScheduledMw[t], problem.FarmMinMw?[index][t] ?? 0, problem.Outlook.ForecastMw[index][t], where, $"farm {farm.Id}");
        }

        foreach (var shed in _admitted[t].Where(violation => violation.Kind == ViolationKind.Shed))
        {
            findings.AtMost(shed.Mw, problem.LoadMw[BusOf(shed)][t], where, $"the shedding at bus {shed.Bus}");
        }

        CheckLines(t, where);
        CheckBand(t, where);
        var settings = problem.Settings;
        var (upMw, downMw) = (Plants.Sum(plant => plant.Plan.ReserveUpMw[t]), Plants.Sum(plant => plant.Plan.ReserveDownMw[t]));
        var neededUpMw = Math.Max(settings.ReserveUpMinMw, problem.SpinningReserveMw?[t] ?? 0) - AdmittedMw(t, ViolationKind.ReserveUp);
        var neededDownMw = settings.ReserveDownMinMw - AdmittedMw(t, ViolationKind.ReserveDown);
        findings.Within(upMw, neededUpMw, settings.ReserveUpMaxMw, where, "the total upward reserve");
        findings.Within(downMw, neededDownMw, settings.ReserveDownMaxMw, where, "the total downward reserve");
        return _admitted[t].Sum(violation => problem.PeriodHours * ((violation.Mw * PriceOf(violation, where)) + Surcharge(violation)));
    }

    private void CheckLines(int t, string where)
    {
        var flowMw = flows.FlowsMw(InjectionsMw(t), where);
        if (problem.Settings.Security == SecurityKind.NMinus1)
        {
            _worstAfterLossMw ??= flows.WorstAfterLossMw([.. Enumerable.Range(0, problem.PeriodCount).Select(InjectionsMw)]);
        }

        foreach (var (index, branch) in problem.Network.Branches.Index())
        {
            var name = $"branch {index + 1}";
            findings.AtMost(Math.Abs(flowMw[index] - schedule.FlowMw[index][t]), 0, where, $"the stated flow on {name}");
            var ratingMw = (problem.RatingMw?[index][t] ?? branch.RatingMw) - problem.Deratings
                .Where(derating => derating.Branch == index && schedule.Units[derating.Unit].On[t] == derating.WhenOn)
                .Sum(derating => derating.Mw);
            findings.AtMost(
                Math.Abs(flowMw[index]), ratingMw + AdmittedMw(t, ViolationKind.Overload, index), where, $"the rating of {name}");
            if (_worstAfterLossMw is not null)
            {
                var limitMw = branch.EmergencyRatingMw + AdmittedMw(t, ViolationKind.OutageOverload, index);
                findings.AtMost(_worstAfterLossMw[t][index], limitMw, where, $"the emergency rating of {name}");
            }
        }
    }

    private void CheckBand(int t, string where)
    {
        if (Band(t) is not var (lowMw, highMw))
        {
            return;
        }

        var (shares, shortLowMw, shortHighMw) = (FarmShares(t), 0.0, 0.0);
        for (var island = 0; island < flows.Islands.Count; island++)
        {
            bool IsHere(int busId) => flows.Islands.IslandOf(problem.Network.IndexOf(busId)) == island;
            var share = shares.Sum() == 0 && island == 0 ? 1 : shares.Where((_, farm) => IsHere(problem.Farms[farm].Bus)).Sum();
            var plants = Plants.Where(plant => IsHere(plant.Bus)).Select(plant => plant.Plan).ToList();
            // The island balances, so its scheduled wind is the load that units and stores leave.
            var windMw = schedule.Farms.Where((_, farm) => IsHere(problem.Farms[farm].Bus)).Sum(farm => farm.ScheduledMw[t]);
            shortLowMw += Math.Max(0, windMw - (share * lowMw) - plants.Sum(plant => plant.ReserveUpMw[t]));
            shortHighMw += Math.Max(0, (share * problem.Settings.Beta * highMw) - windMw - plants.Sum(plant => plant.ReserveDownMw[t]));
        }

        findings.AtMost(shortLowMw, AdmittedMw(t, ViolationKind.BandLow), where, "the cover of the band's low edge");
        findings.AtMost(shortHighMw, AdmittedMw(t, ViolationKind.BandHigh), where, "the room for the band's high edge");
    }

    private double[] InjectionsMw(int t)
    {
        double[] mw = [.. problem.LoadMw.Select(bus => -bus[t])];
        foreach (var (bus, plan) in Plants)
        {
            mw[problem.Network.IndexOf(bus)] += plan.OutputMw[t];
        }

        foreach (var (farm, plan) in problem.Farms.Zip(schedule.Farms))
        {
            mw[problem.Network.IndexOf(farm.Bus)] += plan.ScheduledMw[t];
        }

        foreach (var violation in _admitted[t].Where(violation => violation.Kind is ViolationKind.Shed or ViolationKind.Surplus))
        {
            mw[BusOf(violation)] += violation.Kind == ViolationKind.Shed ? violation.Mw : -violation.Mw;
        }

        return mw;
    }

    private int BusOf(Violation violation) => problem.Network.IndexOf(violation.Bus.GetValueOrDefault());

    private double AdmittedMw(int t, ViolationKind kind, int? branch = null) =>
        _admitted[t].Where(violation => violation.Kind == kind && violation.Branch == branch).Sum(violation => violation.Mw);

    private double Surcharge(Violation violation) =>
        violation is { Kind: ViolationKind.Overload, Branch: { } branch } && problem is { MarginMw: { } marginMw, Elastic: { } prices }
            ? Math.Max(0, violation.Mw - marginMw[branch]) * prices.BeyondMarginPerMwh
            : 0;

    private double PriceOf(Violation violation, string where)
    {
        findings.Require(problem.Elastic is not null || violation.Kind == ViolationKind.OutageOverload, where, "it breaks a hard limit");
        var prices = problem.Elastic ?? new ElasticPrices();
        return violation.Kind switch
        {
            ViolationKind.Shed => prices.ShedPerMwh,
            ViolationKind.Surplus => prices.SurplusPerMwh,
            ViolationKind.Overload => prices.OverloadPerMwh,
            ViolationKind.FinalEnergy => prices.FinalEnergyPerMwh,
            ViolationKind.OutageOverload => problem.Settings.OverloadCostPerMwh,
            ViolationKind.BandHigh or ViolationKind.ReserveDown => prices.DownShortfallPerMwh ?? prices.ShortfallPerMwh,
            _ => prices.ShortfallPerMwh,
        };
    }
}
