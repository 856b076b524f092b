using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The first stage, which every algorithm shares. They differ in how they bound <see cref="Recourse"/> from below.</summary>
internal sealed class FirstStage
{
    public FirstStage(Instance instance)
    {
        Instance = instance;
        Units = Array.ConvertAll(instance.Units, limits => UnitColumns.AddTo(Model, limits, instance.Hours));
        UnitColumnCount = Model.Columns.Length;
        UnitRowCount = Model.Rows.Length;
        Stores = Arrays.Of(instance.Problem.Stores.Count, store => new StoreColumns(Model, instance, store));
        Directions = new StoreDirections(Model, Stores);
        Dispatchables = [.. Units, .. Stores];
        Periods = Arrays.Of(instance.Periods, t => new PeriodRows(Model, instance, Units, Dispatchables, t));
        Recourse = Model.AddColumn(0, double.PositiveInfinity, 1);
    }

    public Instance Instance { get; }

    public LinearModel Model { get; } = new();

    public UnitColumns[] Units { get; }

    /// <summary>The units' own columns come first. The rest are the system's.</summary>
    public int UnitColumnCount { get; }

    /// <summary>The same for rows. Of a unit's columns, the system's rows hold only its state, output and reserves.</summary>
    public int UnitRowCount { get; }

    public StoreColumns[] Stores { get; }

    public StoreDirections Directions { get; }

    /// <summary>In the order of <see cref="Instance.DispatchableBuses"/>.</summary>
    public IDispatchable[] Dispatchables { get; }

    public PeriodRows[] Periods { get; }

    /// <summary>The column for the worst expected penalty of the second stage: the paper's η.</summary>
    public int Recourse { get; }

    /// <returns>How many were added.</returns>
    public int AddViolatedLines(double[] values) => Periods.Sum(period => period.Network.AddViolated(values));

    /// <summary>By dispatchable, the lowest and highest output that the schedule allows in the second stage.</summary>
    public (double LowMw, double HighMw)[] Ranges(double[] values, int t) => Array.ConvertAll(Dispatchables, plant =>
        (values[plant.Output[t]] - Math.Max(0, values.At(plant.Down[t])), values[plant.Output[t]] + Math.Max(0, values.At(plant.Up[t]))));
}
