using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Follows one store's energy through its schedule, and adds up what that costs.</summary>
internal sealed class StoreAudit(DispatchProblem problem, int index, Schedule schedule, Findings findings)
{
    private readonly Store _store = problem.Stores[index];
    private readonly StoreSchedule _plan = schedule.Stores[index];

    public double EnergyCost => problem.PeriodHours * _store.EnergyCostPerMwh * _plan.DischargeMw.Sum();

    public double ReserveUpCost => problem.PeriodHours * _store.ReserveUpCostPerMwh * _plan.ReserveUpMw.Sum();

    public double ReserveDownCost => problem.PeriodHours * _store.ReserveDownCostPerMwh * _plan.ReserveDownMw.Sum();

    /// <summary>The value of the room that is empty at the end, counted from the top.</summary>
    public double RuleCost
    {
        get
        {
            var steps = problem.FinalValues?[index] ?? [];
            var emptyMwh = steps.Sum(step => step.Mwh) - _plan.EnergyMwh[^1];
            var cost = 0.0;
            foreach (var step in steps.Reverse())
            {
                cost += step.ValuePerMwh * Math.Clamp(emptyMwh, 0, step.Mwh);
                emptyMwh -= step.Mwh;
            }

            return cost;
        }
    }

    public void Check()
    {
        var (hours, callHours) = (problem.PeriodHours, problem.Settings.StorageReserveHours);
        var kept = Math.Pow(1 - _store.LossPerHour, hours);
        var energyMwh = _store.InitialMwh;
        var idleMwh = _store.InitialMwh;
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            var where = $"store {_store.Id}, period {t + 1}";
            var (chargeMw, dischargeMw) = (_plan.ChargeMw[t], _plan.DischargeMw[t]);
            var (upMw, downMw) = (_plan.ReserveUpMw[t], _plan.ReserveDownMw[t]);
            findings.Within(chargeMw, 0, _store.ChargeMw, where, "the charge");
            findings.Within(dischargeMw, 0, _store.PowerMw, where, "the discharge");
            findings.Require(Math.Min(chargeMw, dischargeMw) <= Findings.ToleranceMw, where, "it charges and discharges at once");
            findings.Within(upMw, 0, _store.PowerMw - dischargeMw + chargeMw, where, "the upward reserve");
            findings.Within(downMw, 0, _store.ChargeMw + dischargeMw - chargeMw, where, "the downward reserve");

            energyMwh = (kept * energyMwh) + (hours * ((_store.ChargeEfficiency * chargeMw) - (dischargeMw / _store.DischargeEfficiency)));
            idleMwh *= kept;
            var leastMwh = problem.Elastic is null ? _store.MinMwh : Math.Min(_store.MinMwh, idleMwh);
            findings.AtMost(Math.Abs(energyMwh - _plan.EnergyMwh[t]), 0, where, "the stated energy", "MWh");
            var calledUpMwh = energyMwh - (callHours * upMw / _store.DischargeEfficiency);
            var calledDownMwh = energyMwh + (callHours * downMw * _store.ChargeEfficiency);
            findings.AtMost(leastMwh, calledUpMwh, where, "the energy with its reserve called", "MWh");
            findings.AtMost(calledDownMwh, _store.EnergyMwh, where, "the room with its reserve called", "MWh");
        }

        var admittedMw = schedule.Violations.Where(broken => broken.Kind == ViolationKind.FinalEnergy && broken.Store == _store.Id)
            .Sum(broken => broken.Mw);
        findings.AtMost(_store.FinalMwh, energyMwh + (hours * admittedMw), $"store {_store.Id}", "the final energy", "MWh");
    }
}
