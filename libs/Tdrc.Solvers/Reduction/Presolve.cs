namespace Tdrc.Solvers;

/// <summary>Follows fixed columns through blocks of rows: it finds the columns that they fix in turn, and the rows left idle.</summary>
internal sealed class Presolve
{
    private const double Tolerance = 1e-9;

    private readonly LinearModel _model;

    /// <param name="blocks">Rows that share no column with another block. All other rows are kept.</param>
    public Presolve(LinearModel model, IEnumerable<Range> blocks)
    {
        _model = model;
        Columns = model.Columns.ToArray();
        IsIdle = new bool[model.Rows.Length];
        foreach (var block in blocks)
        {
            while (Sweep(block))
            {
            }
        }
    }

    /// <summary>With their tightened bounds.</summary>
    public Column[] Columns { get; }

    /// <summary>By row, whether those bounds alone keep it.</summary>
    public bool[] IsIdle { get; }

    /// <returns>True if a bound moved.</returns>
    private bool Sweep(Range block)
    {
        var hasMoved = false;
        for (var row = block.Start.Value; row < block.End.Value; row++)
        {
            hasMoved |= !IsIdle[row] && Tighten(row);
        }

        return hasMoved;
    }

    // A row that cannot be kept is left as it is, for the solver to find.
    private bool Tighten(int row)
    {
        var (lower, upper) = _model.Rows[row];
        var (least, most, constant) = (0.0, 0.0, 0.0);
        var (freeCount, lastFree) = (0, default(Term));
        foreach (var term in _model.TermsOf(row))
        {
            var column = Columns[term.Column];
            if (column.Lower == column.Upper)
            {
                constant += term.Coefficient * column.Lower;
            }
            else if (term.Coefficient != 0)
            {
                least += term.Coefficient * (term.Coefficient > 0 ? column.Lower : column.Upper);
                most += term.Coefficient * (term.Coefficient > 0 ? column.Upper : column.Lower);
                freeCount++;
                lastFree = term;
            }
        }

        (lower, upper) = (lower - constant, upper - constant);
        IsIdle[row] = least >= lower - Tolerance && most <= upper + Tolerance;
        if (IsIdle[row] || least > upper + Tolerance || most < lower - Tolerance)
        {
            return false;
        }

        if (least >= upper - Tolerance || most <= lower + Tolerance)
        {
            Force(row, atLeast: least >= upper - Tolerance);
        }
        else if (freeCount == 1)
        {
            var (one, other, column) = (lower / lastFree.Coefficient, upper / lastFree.Coefficient, Columns[lastFree.Column]);
            Columns[lastFree.Column] =
                column with { Lower = Math.Max(column.Lower, Math.Min(one, other)), Upper = Math.Min(column.Upper, Math.Max(one, other)) };
        }
        else
        {
            return false;
        }

        IsIdle[row] = true;
        return true;
    }

    /// <summary>The row holds only with its activity at the least, or the most, that the bounds allow.</summary>
    private void Force(int row, bool atLeast)
    {
        foreach (var (index, coefficient) in _model.TermsOf(row))
        {
            if (coefficient != 0)
            {
                var value = (coefficient > 0) == atLeast ? Columns[index].Lower : Columns[index].Upper;
                Columns[index] = Columns[index] with { Lower = value, Upper = value };
            }
        }
    }
}
