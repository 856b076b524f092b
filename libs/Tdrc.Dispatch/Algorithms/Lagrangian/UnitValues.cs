namespace Tdrc.Dispatch;

/// <summary>A number for each of the decisions by which a unit meets the rest of the system, by period: a plan, or its prices.</summary>
internal sealed record UnitValues(double[] On, double[] Output, double[] Up, double[] Down)
{
    public static UnitValues Zero(int periods) => new(new double[periods], new double[periods], new double[periods], new double[periods]);

    /// <param name="values">By the model's column.</param>
    public static UnitValues Of(UnitColumns unit, double[] values)
    {
        var picked = Zero(unit.Periods);
        for (var t = 0; t < unit.Periods; t++)
        {
            picked.On[t] = values[unit.On[t]];
            picked.Output[t] = values[unit.Output[t]];
            picked.Up[t] = values.At(unit.Up[t]);
            picked.Down[t] = values.At(unit.Down[t]);
        }

        return picked;
    }

    /// <summary>The columns that are not 0.</summary>
    public List<(int Column, double Value)> Entries(UnitColumns unit)
    {
        List<(int, double)> entries = [];
        Add(unit.On, On);
        Add(unit.Output, Output);
        Add(unit.Up, Up);
        Add(unit.Down, Down);
        return entries;

        void Add(int[] columns, double[] values)
        {
            for (var t = 0; t < columns.Length; t++)
            {
                if (values[t] != 0 && columns[t] >= 0)
                {
                    entries.Add((columns[t], values[t]));
                }
            }
        }
    }
}
