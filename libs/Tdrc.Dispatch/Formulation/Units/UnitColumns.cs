using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>One unit's first-stage decisions. Each array holds a column by period.</summary>
internal sealed class UnitColumns : IDispatchable
{
    private UnitColumns(LinearModel model, UnitLimits limits, double hours)
    {
        Limits = limits;
        var (unit, count) = (limits.Unit, limits.Fixed.Length);
        int Reserve(double maxMw, double costPerMwh) => maxMw > 0 ? model.AddColumn(0, maxMw, costPerMwh * hours) : LinearModel.Absent;
        On = Arrays.Of(count, t => model.AddColumn(
            limits.Fixed[t] == Commitment.On ? 1 : 0,
            limits.Fixed[t] == Commitment.Off ? 0 : 1,
            (unit.NoLoadCostPerHour * hours) + limits.Rules[t].OnCost - limits.Rules[t].OffCost,
            isInteger: true));
        // Whole values of On leave these no choice.
        Start = Arrays.Of(count, _ => model.AddColumn(0, 1, 0));
        Stop = Arrays.Of(count, _ => model.AddColumn(0, 1, unit.ShutdownCost));
        Output = Arrays.Of(count, t => model.AddColumn(0, limits.MaxMw[t]));
        Up = Arrays.Of(count, t => Reserve(limits.ReserveUpMw(t), unit.ReserveUpCostPerMwh));
        Down = Arrays.Of(count, t => Reserve(limits.ReserveDownMw(t), unit.ReserveDownCostPerMwh));
    }

    public UnitLimits Limits { get; }

    public int Bus => Limits.Bus;

    public int[] On { get; }

    public int[] Start { get; }

    public int[] Stop { get; }

    public int[] Output { get; }

    public int[] Up { get; }

    public int[] Down { get; }

    public int Periods => On.Length;

    /// <summary>All of the unit's columns in the model.</summary>
    public Range Columns { get; private set; }

    /// <summary>The rows that hold no other columns.</summary>
    public Range Rows { get; private set; }

    /// <summary>Adds the unit's whole formulation.</summary>
    public static UnitColumns AddTo(LinearModel model, UnitLimits limits, double hours)
    {
        var (firstColumn, firstRow) = (model.Columns.Length, model.Rows.Length);
        var unit = new UnitColumns(model, limits, hours);
        CommitmentRows.Add(model, unit);
        OutputRows.Add(model, unit);
        RampRows.Add(model, unit);
        EnergyCost.Add(model, unit, hours);
        StartupCost.Add(model, unit, hours);
        foreach (var (rule, output) in limits.Rules.Zip(unit.Output))
        {
            model.Offset += rule.OffCost;
            model.SetCost(output, model.Columns[output].Cost + (rule.OutputCostPerMwh * hours));
        }

        (unit.Columns, unit.Rows) = (firstColumn..model.Columns.Length, firstRow..model.Rows.Length);
        return unit;
    }
}
