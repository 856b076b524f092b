using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

/// <summary>
/// A model in the form that the simplex takes: each row gets a slack variable for its activity, after the columns, so that all rows sum
/// to 0. A bounded column's unit is its range, and each row's largest entry is 1. It never changes, so threads may share it.
/// </summary>
internal sealed class ScaledLp
{
    /// <summary>The unit of a column that has no range.</summary>
    private const double UnboundedScale = 128;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScaledLp(LinearModel model)
    {
        ColumnCount = model.Columns.Length;
        RowCount = model.Rows.Length;
        Offset = model.Offset;
        Scales = new double[VariableCount];
        Costs = new double[VariableCount];
        Lower = new double[VariableCount];
        Upper = new double[VariableCount];
        for (var j = 0; j < ColumnCount; j++)
        {
            var column = model.Columns[j];
            Scales[j] = double.IsFinite(column.Upper - column.Lower) ? Math.Max(1, column.Upper - column.Lower) : UnboundedScale;
            Costs[j] = column.Cost * Scales[j];
            Lower[j] = column.Lower / Scales[j];
            Upper[j] = column.Upper / Scales[j];
        }

        for (var row = 0; row < RowCount; row++)
        {
            // A row with no bounds is a cut that has been given up.
            var terms = model.Rows[row] is { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity } ? [] : model.TermsOf(row);
            var largest = 1e-3;
            foreach (var term in terms)
            {
                largest = Math.Max(largest, Math.Abs(term.Coefficient * Scales[term.Column]));
            }

            foreach (var term in terms)
            {
                if (term.Coefficient != 0)
                {
                    Rows.Add(term.Column, term.Coefficient * Scales[term.Column] / largest);
                }
            }

            Scales[ColumnCount + row] = largest;
            Rows.Add(ColumnCount + row, -1);
            Rows.EndLine();
            Lower[ColumnCount + row] = model.Rows[row].Lower / largest;
            Upper[ColumnCount + row] = model.Rows[row].Upper / largest;
        }

        Columns.Transpose(Rows, VariableCount);
    }

    public int ColumnCount { get; }

    public int RowCount { get; }

    public int VariableCount => ColumnCount + RowCount;

    /// <summary>Several times what a solve from nothing takes.</summary>
    public int MostIterations => 200 + RowCount;

    public double Offset { get; }

    /// <summary>By variable, what 1 here is in the model.</summary>
    public double[] Scales { get; }

    /// <summary>By variable, as the bounds are.</summary>
    public double[] Costs { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Each ends with its slack.</summary>
    public SparseMatrix Rows { get; } = new();

    public SparseMatrix Columns { get; } = new();
}
