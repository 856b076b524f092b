using System.Globalization;

namespace Tdrc.Solvers;

/// <summary>One native HiGHS object, kept in step with a model.</summary>
internal sealed class HighsInstance : ModelMirror, IDisposable
{
    public HighsInstance(LinearModel model)
        : base(model)
    {
        Set("output_flag", false);
        // HiGHS starts a scheduler for each calling thread and refuses to run if a later solve there asks for another size.
        // With one thread everywhere it starts no workers, and solves can share the thread pool.
        Set("threads", 1);
    }

    public nint Handle { get; private set; } = HighsApi.Create();

    public void Set(string option, bool value) => Set(option, value ? "true" : "false");

    public void Set(string option, double value) => Set(option, value.ToString("R", CultureInfo.InvariantCulture));

    public void Set(string option, string value) => Check(HighsApi.SetOption(Handle, option, value), $"the option {option}");

    public void Load()
    {
        ObjectDisposedException.ThrowIf(Handle == 0, this);
        Update();
        Check(HighsApi.ChangeOffset(Handle, Model.Offset), "the objective");
    }

    public void MarkIntegers()
    {
        int[] isInteger = [.. Model.Columns.ToArray().Select(column => column.IsInteger ? 1 : 0)];
        Check(HighsApi.ChangeIntegrality(Handle, 0, isInteger.Length - 1, isInteger), "the integer columns");
    }

    public void Dispose()
    {
        if (Handle != 0)
        {
            HighsApi.Destroy(Handle);
            Handle = 0;
        }
    }

    protected override void ChangeColumns(int[] columns)
    {
        var (costs, lower, upper) = Describe(columns);
        Check(HighsApi.ChangeBounds(Handle, columns.Length, columns, lower, upper), "a column's bounds");
        Check(HighsApi.ChangeCosts(Handle, columns.Length, columns, costs), "a cost");
    }

    protected override void ChangeRow(int row) =>
        Check(HighsApi.ChangeRowBounds(Handle, row, Model.Rows[row].Lower, Model.Rows[row].Upper), "a row's bounds");

    protected override void AddColumns(int first)
    {
        var (costs, lower, upper) = Describe([.. Enumerable.Range(first, Model.Columns.Length - first)]);
        Check(HighsApi.AddColumns(Handle, costs.Length, costs, lower, upper, 0, null, null, null), "a column");
    }

    protected override void AddRows(int first)
    {
        var count = Model.Rows.Length - first;
        var (lower, upper, starts) = (new double[count], new double[count], new int[count + 1]);
        for (var row = 0; row < count; row++)
        {
            (lower[row], upper[row]) = Model.Rows[first + row];
            starts[row + 1] = starts[row] + Model.TermsOf(first + row).Length;
        }

        var (columns, values, next) = (new int[starts[count]], new double[starts[count]], 0);
        for (var row = 0; row < count; row++)
        {
            foreach (var term in Model.TermsOf(first + row))
            {
                (columns[next], values[next]) = term;
                next++;
            }
        }

        Check(HighsApi.AddRows(Handle, count, lower, upper, next, starts, columns, values), "a row");
    }

    private static void Check(int status, string what)
    {
        if (status == HighsApi.Error)
        {
            throw new SolverFailedException($"HiGHS refused {what}.");
        }
    }

    private (double[] Costs, double[] Lower, double[] Upper) Describe(int[] columns)
    {
        var (costs, lower, upper) = (new double[columns.Length], new double[columns.Length], new double[columns.Length]);
        for (var index = 0; index < columns.Length; index++)
        {
            (lower[index], upper[index], costs[index], _) = Model.Columns[columns[index]];
        }

        return (costs, lower, upper);
    }
}
