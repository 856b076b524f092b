using System.Runtime.InteropServices;
using static Tdrc.Solvers.GurobiApi;

namespace Tdrc.Solvers;

/// <summary>One side of a row. Gurobi has no row with two, so such a row becomes two constraints, and a free row none.</summary>
internal readonly record struct RowSide(int Row, char Sense);

/// <summary>A native copy of a model, for one solve. It holds an environment until it is disposed.</summary>
internal sealed unsafe class GurobiModel : IDisposable
{
    private readonly GurobiEnvironment _environment = GurobiEnvironment.Borrow();
    private readonly SolveObserver _observer;
    private readonly nint _handle;

    public GurobiModel(LinearModel model, bool withIntegers, SolveObserver observer)
    {
        _observer = observer;
        ColumnCount = model.Columns.Length;
        Constraints = [.. model.Rows.ToArray().SelectMany(ConstraintsOf)];
        try
        {
            var columns = model.Columns.ToArray();
            var error = NewModel(
                _environment.Handle, out _handle, "tdrc", columns.Length,
                Array.ConvertAll(columns, column => column.Cost),
                Array.ConvertAll(columns, column => Math.Max(column.Lower, -Infinity)),
                Array.ConvertAll(columns, column => Math.Min(column.Upper, Infinity)),
                Array.ConvertAll(columns, column => (byte)(withIntegers && column.IsInteger ? 'I' : 'C')),
                names: 0);
            GurobiEnvironment.Check(error, _environment.Handle);
            AddRows(model);
            Check(SetAttribute(_handle, "ObjCon", model.Offset));
            Check(Update(_handle));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int ColumnCount { get; }

    public RowSide[] Constraints { get; }

    public void Set(string parameter, int value) => Check(SetParameter(EnvironmentOf(_handle), parameter, value));

    public void Set(string parameter, double value) => Check(SetParameter(EnvironmentOf(_handle), parameter, value));

    public void Set(string attribute, int[] values) => Check(SetAttributes(_handle, attribute, 0, values.Length, values));

    public void Set(string attribute, double[] values) => Check(SetAttributes(_handle, attribute, 0, values.Length, values));

    public int Integer(string attribute)
    {
        Check(GetAttribute(_handle, attribute, out int value));
        return value;
    }

    /// <returns>Null if Gurobi has none, as for a bound before the first LP has ended.</returns>
    public double? NumberIfKnown(string attribute) =>
        GetAttribute(_handle, attribute, out double value) == Error.None && Math.Abs(value) < Infinity ? value : null;

    public double Number(string attribute)
    {
        Check(GetAttribute(_handle, attribute, out double value));
        return value;
    }

    public double[] Numbers(string attribute, int count)
    {
        var values = new double[count];
        Check(count == 0 ? Error.None : GetAttributes(_handle, attribute, 0, count, values));
        return values;
    }

    /// <returns>Null if Gurobi has none, as for a basis after a barrier solve with no crossover.</returns>
    public int[]? IntegersIfKnown(string attribute, int count)
    {
        var values = new int[count];
        return GetAttributes(_handle, attribute, 0, count, values) == Error.None ? values : null;
    }

    public Status Solve()
    {
        using var self = new GCHandle<GurobiModel>(this);
        Check(SetCallback(_handle, &OnCallback, GCHandle<GurobiModel>.ToIntPtr(self)));
        var error = Optimize(_handle);
        _observer.ThrowIfFaulted();
        Check(error);
        return (Status)Integer("Status");
    }

    public void Dispose()
    {
        if (_handle != 0)
        {
            _ = FreeModel(_handle);
        }

        _environment.Dispose();
    }

    private static IEnumerable<RowSide> ConstraintsOf(Row row, int index)
    {
        if (row.Lower == row.Upper)
        {
            yield return new RowSide(index, '=');
            yield break;
        }

        if (double.IsFinite(row.Lower))
        {
            yield return new RowSide(index, '>');
        }

        if (double.IsFinite(row.Upper))
        {
            yield return new RowSide(index, '<');
        }
    }

    [UnmanagedCallersOnly]
    private static int OnCallback(nint handle, nint data, Where where, nint state)
    {
        var model = GCHandle<GurobiModel>.FromIntPtr(state).Target;
        try
        {
            model.Report(data, where);
        }
        catch (Exception fault)
        {
            model._observer.Keep(fault);
        }

        if (model._observer.MustStop)
        {
            Terminate(handle);
        }

        return 0;
    }

    private void Report(nint data, Where where)
    {
        double[] Read(What what, int count)
        {
            var values = new double[count];
            Check(GetInCallback(data, where, what, values));
            return values;
        }

        if (where == Where.MipSolution && _observer.WantsSolutions)
        {
            _observer.ReportSolution(Read(What.Solution, ColumnCount), Read(What.SolutionObjective, 1)[0]);
        }
        else if (where == Where.Mip && _observer.WantsBounds && Read(What.MipBound, 1) is [> -Infinity and < Infinity and var bound])
        {
            _observer.ReportBound(bound);
        }
    }

    private void AddRows(LinearModel model)
    {
        List<int> starts = [];
        List<Term> terms = [];
        foreach (var constraint in Constraints)
        {
            starts.Add(terms.Count);
            terms.AddRange(model.TermsOf(constraint.Row));
        }

        Check(AddConstraints(
            _handle, Constraints.Length, terms.Count, [.. starts],
            [.. terms.Select(term => term.Column)],
            [.. terms.Select(term => term.Coefficient)],
            Array.ConvertAll(Constraints, constraint => (byte)constraint.Sense),
            Array.ConvertAll(Constraints, one => one.Sense == '<' ? model.Rows[one.Row].Upper : model.Rows[one.Row].Lower),
            names: 0));
    }

    private void Check(Error error) => GurobiEnvironment.Check(error, EnvironmentOf(_handle));
}
