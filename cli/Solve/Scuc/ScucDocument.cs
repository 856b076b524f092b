using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Scuc;
using Tdrc.Solvers;
using static Tdrc.Cli.SolveDocument;
using Periods = System.Collections.Generic.IEnumerable<double>;

namespace Tdrc.Cli;

/// <summary>The JSON of <c>tdrc solve</c> for an instance of UnitCommitment.jl. Elements go by their names in the file.</summary>
internal sealed record ScucDocument(
    DispatchStatus Status, double? TotalCost, double? LowerBound, double? Gap, double Seconds, string Case, double PeriodMinutes,
    SolverKind Solver)
{
    public int FormatVersion { get; } = 1;

    public string? Cause { get; init; }

    public ScucCosts? Costs { get; init; }

    /// <summary>A profiled unit is on wherever it gives power.</summary>
    public Dictionary<string, UnitEntry> Units { get; init; } = [];

    public Dictionary<string, StoreEntry> Storage { get; init; } = [];

    public Dictionary<string, Periods> PriceSensitiveLoadsMw { get; init; } = [];

    /// <summary>Only the buses that shed any.</summary>
    public Dictionary<string, Periods> ShedMw { get; init; } = [];

    public Dictionary<string, Periods> ReserveShortfallMw { get; init; } = [];

    public Dictionary<string, LineFlows> Lines { get; init; } = [];

    public IEnumerable<string> UnsecuredLines { get; init; } = [];

    public EnergyPrices? Prices { get; init; }

    public static ScucDocument Of(ScucInstance instance, ScucResult result, SolverKind solver)
    {
        var status = result.Status switch
        {
            SolveStatus.Optimal => DispatchStatus.Optimal,
            SolveStatus.Infeasible => DispatchStatus.Infeasible,
            _ => DispatchStatus.TimeLimit,
        };
        var document = new ScucDocument(
            status, Finite(result.TotalCost), Finite(result.LowerBound), Finite(result.Gap), Math.Round(result.Seconds, 3), instance.Name,
            instance.Period.TotalMinutes, solver);
        if (result.Schedule is not { } schedule)
        {
            return document with { Cause = result.Cause };
        }

        var none = new double[instance.PeriodCount];
        var thermal = instance.ThermalUnits.Zip(schedule.ThermalUnits, (unit, run) => (unit.Name, new UnitEntry(
            run.On.Select(on => on ? 1 : 0), Round(run.OutputMw), Round(none.Select((_, t) => run.ReserveMw.Values.Sum(mw => mw[t]))),
            none)));
        var profiled = instance.ProfiledUnits.Zip(schedule.ProfiledMw, (unit, mw) =>
            (unit.Name, new UnitEntry(Round(mw).Select(value => value != 0 ? 1 : 0), Round(mw), none, none)));
        return document with
        {
            Costs = schedule.Costs,
            Units = thermal.Concat(profiled).ToDictionary(),
            Storage = instance.Stores.Zip(schedule.Stores, (store, run) =>
                (store.Name, new StoreEntry(Round(run.ChargeMw), Round(run.DischargeMw), Round(run.EnergyMwh)))).ToDictionary(),
            PriceSensitiveLoadsMw = instance.PriceSensitiveLoads.Zip(schedule.ServedMw, (load, mw) => (load.Name, Round(mw)))
                .ToDictionary(),
            ShedMw = instance.Buses.Zip(schedule.ShedMw, (bus, mw) => (bus.Name, Mw: Round(mw))).Where(bus => bus.Mw.Sum() > 0)
                .ToDictionary(),
            ReserveShortfallMw = instance.Reserves.Zip(schedule.ShortfallMw, (reserve, mw) => (reserve.Name, Round(mw))).ToDictionary(),
            Lines = instance.Lines.Select(
                (line, at) => (line.Name, new LineFlows(Round(schedule.FlowMw[at]), Round(schedule.OverflowMw[at])))).ToDictionary(),
            UnsecuredLines = schedule.UnsecuredLines.Select(line => instance.Lines[line].Name),
            Prices = new EnergyPrices(
                instance.Buses.Zip(schedule.EnergyPrices, (bus, prices) => (bus.Name, new BusPrice(Round(prices)))).ToDictionary(),
                schedule.UnsettledPeriods.Select(t => t + 1)),
        };
    }

    private static Periods Round(Periods values) => [.. values.Select(Rounded)];

    internal sealed record StoreEntry(Periods ChargeMw, Periods DischargeMw, Periods EnergyMwh);

    internal sealed record LineFlows(Periods FlowMw, Periods OverflowMw);

    internal sealed record BusPrice(Periods Energy);

    internal sealed record EnergyPrices(Dictionary<string, BusPrice> Buses, IEnumerable<int> UnsettledPeriods);
}
