using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>One store's first-stage decisions and their rows. Each array holds a column, or a row, by period.</summary>
internal sealed class StoreColumns : IDispatchable
{
    private readonly LinearModel _model;
    private readonly Instance _instance;

    public StoreColumns(LinearModel model, Instance instance, int index)
    {
        _model = model;
        _instance = instance;
        Store = instance.Problem.Stores[index];
        Bus = instance.Grid.Network.IndexOf(Store.Bus);
        int[] Columns(double least, double most, double costPerMwh = 0) =>
            Arrays.Of(instance.Periods, _ => model.AddColumn(least, most, costPerMwh * instance.Hours));

        Charge = Columns(0, Store.ChargeMw);
        Discharge = Columns(0, Store.PowerMw, Store.EnergyCostPerMwh);
        Output = Columns(-Store.ChargeMw, Store.PowerMw);
        Up = Columns(0, Store.PowerMw + Store.ChargeMw, Store.ReserveUpCostPerMwh);
        Down = Columns(0, Store.PowerMw + Store.ChargeMw, Store.ReserveDownCostPerMwh);
        Energy = Arrays.Of(instance.Periods, t => model.AddColumn(FloorMwh(t), Store.EnergyMwh));
        EnergyRows = Arrays.Of(instance.Periods, AddEnergyBalance);
        for (var t = 0; t < instance.Periods; t++)
        {
            AddOneWayLimits(t);
            AddReserveLimits(t);
        }

        AddFinalEnergy(instance.Problem.FinalValues?[index] ?? []);
    }

    public Store Store { get; }

    public int Bus { get; }

    public int[] Charge { get; }

    public int[] Discharge { get; }

    public int[] Output { get; }

    public int[] Up { get; }

    public int[] Down { get; }

    /// <summary>At the period's end.</summary>
    public int[] Energy { get; }

    /// <summary>The rows that carry the energy into each period. Their duals are its value.</summary>
    public int[] EnergyRows { get; }

    /// <summary>An elastic problem always has a schedule, so there an idle store's own loss may take it below its minimum.</summary>
    private double FloorMwh(int t) =>
        _instance.Elastic is null ? Store.MinMwh : Math.Min(Store.MinMwh, Store.InitialMwh * Store.KeptShare((t + 1) * _instance.Hours));

    /// <summary>What is left of the energy from before a period: a term, or in the first period a constant.</summary>
    private (Term Term, double Mwh) Carried(int t) => t == 0
        ? ((LinearModel.Absent, 0), Store.KeptShare(_instance.Hours) * Store.InitialMwh)
        : ((Energy[t - 1], Store.KeptShare(_instance.Hours)), 0);

    private Term Stored(int t) => (Charge[t], _instance.Hours * Store.ChargeEfficiency);

    private Term Drawn(int t) => (Discharge[t], -_instance.Hours / Store.DischargeEfficiency);

    private int AddEnergyBalance(int t)
    {
        var (carried, carriedMwh) = Carried(t);
        _model.AddEqual(0, (Output[t], 1), (Discharge[t], -1), (Charge[t], 1));
        return _model.AddEqual(-carriedMwh, (Energy[t], -1), carried, Stored(t), Drawn(t));
    }

    /// <summary>What any store that goes one way in a period keeps to. They leave the relaxation little room to go both.</summary>
    private void AddOneWayLimits(int t)
    {
        if (Store is { ChargeMw: > 0, PowerMw: > 0 })
        {
            _model.AddAtMost(Store.PowerMw, (Charge[t], Store.PowerMw / Store.ChargeMw), (Discharge[t], 1));
        }

        var (carried, carriedMwh) = Carried(t);
        var leastCarriedMwh = t == 0 ? carriedMwh : Store.KeptShare(_instance.Hours) * FloorMwh(t - 1);
        _model.AddAtMost(Store.EnergyMwh - carriedMwh, carried, Stored(t));
        _model.AddAtLeast(Math.Min(FloorMwh(t), leastCarriedMwh) - carriedMwh, carried, Drawn(t));
    }

    // Reserve needs both the power and, for as long as a call may last, the energy or the room.
    private void AddReserveLimits(int t)
    {
        var callHours = _instance.Settings.StorageReserveHours;
        _model.AddAtMost(Store.PowerMw, (Output[t], 1), (Up[t], 1));
        _model.AddAtLeast(-Store.ChargeMw, (Output[t], 1), (Down[t], -1));
        _model.AddAtLeast(FloorMwh(t), (Energy[t], 1), (Up[t], -callHours / Store.DischargeEfficiency));
        _model.AddAtMost(Store.EnergyMwh, (Energy[t], 1), (Down[t], callHours * Store.ChargeEfficiency));
    }

    private void AddFinalEnergy(IReadOnlyList<EnergyStep> steps)
    {
        var shortfall = _instance.Elastic is { } prices
            ? _model.AddColumn(0, double.PositiveInfinity, prices.FinalEnergyPerMwh)
            : LinearModel.Absent;
        _model.AddAtLeast(Store.FinalMwh, (Energy[^1], 1), (shortfall, 1));
        if (steps.Count > 0)
        {
            // Each step that stays empty costs its value, so the dearest are filled first.
            var empty = steps.Select(step => new Term(_model.AddColumn(0, step.Mwh, step.ValuePerMwh), 1));
            _model.AddEqual(steps.Sum(step => step.Mwh), [(Energy[^1], 1), .. empty]);
        }
    }
}
