namespace Tdrc.Cases;

/// <summary>What the statements of a MATPOWER file have set so far: the case's tables, and the numbers that have names.</summary>
internal sealed class MatpowerScope
{
    /// <summary>Each one goes over a whole table.</summary>
    private const int MaxConversions = 100;

    /// <summary>What each of MATPOWER's index functions returns, in order.</summary>
    private static readonly Dictionary<string, (string Name, int Value)[]> IndexFunctions = new()
    {
        ["idx_bus"] =
        [
            .. From(1, "PQ PV REF NONE"),
            .. From(1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
        ],
        ["idx_brch"] =
        [
            .. From(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            .. From(14, "PF QF PT QT MU_SF MU_ST"), .. From(12, "ANGMIN ANGMAX"), .. From(20, "MU_ANGMIN MU_ANGMAX"),
        ],
        ["idx_gen"] =
        [
            .. From(1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"), .. From(22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            .. From(11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
        ["idx_cost"] = [.. From(1, "PW_LINEAR POLYNOMIAL"), .. From(1, "MODEL STARTUP SHUTDOWN NCOST COST")],
    };

    private readonly Dictionary<string, double> _numbers = [];
    private int _conversions;

    public string CaseName { get; set; } = "mpc";

    public Dictionary<string, MatpowerMatrix> Tables { get; } = [];

    /// <returns>Null for a name that was never set; NaN for one set to what cannot be worked out.</returns>
    public double? ValueOf(string name) => _numbers.TryGetValue(name, out var value) ? value : null;

    /// <returns>NaN if there is no such cell. Both indices count from 1.</returns>
    public double Cell(string table, int row, int column) =>
        Tables.TryGetValue(table, out var matrix) && row >= 1 && row <= matrix.RowCount && column >= 1 && column <= matrix[row - 1].Length
            ? matrix[row - 1][column - 1]
            : double.NaN;

    public void DefineConstants()
    {
        foreach (var (name, value) in IndexFunctions.Values.SelectMany(constants => constants))
        {
            _numbers[name] = value;
        }
    }

    /// <param name="value">Empty if only a part of the variable is set.</param>
    public void Assign(IReadOnlyList<string> names, ReadOnlySpan<char> value)
    {
        if (IndexFunctions.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(value.TrimEnd("() "), out var constants))
        {
            foreach (var (at, name) in names.Index())
            {
                _numbers[name] = at < constants.Length ? constants[at].Value : double.NaN;
            }

            return;
        }

        var number = names.Count == 1 && MatlabExpression.Evaluate(value, this) is { Of: null } known ? known.Factor : double.NaN;
        foreach (var name in names)
        {
            _numbers[name] = number;
        }
    }

    /// <summary>Carries out a statement that sets whole columns to columns of the same table times a number.</summary>
    /// <returns>That number; null for any other statement, which changes nothing.</returns>
    public double? Convert(ReadOnlySpan<char> target, ReadOnlySpan<char> value)
    {
        if (MatlabExpression.Evaluate(target, this) is not { Factor: 1, Of: { } to }
            || MatlabExpression.Evaluate(value, this) is not { Factor: not 0, Of: { } from } scaled
            || to.Table != from.Table || to.Columns.Count != from.Columns.Count
            || !Tables.TryGetValue(to.Table, out var matrix) || ++_conversions > MaxConversions)
        {
            return null;
        }

        double[][] rows = [.. Enumerable.Range(0, matrix.RowCount).Select(row => matrix[row])];
        var width = rows.Length == 0 ? int.MaxValue : rows.Min(row => row.Length);
        if (to.Columns.Count > width || to.Columns.Concat(from.Columns).Any(column => column < 1 || column > width))
        {
            return null;
        }

        foreach (var row in rows)
        {
            double[] converted = [.. from.Columns.Select(column => row[column - 1] * scaled.Factor)];
            foreach (var (column, cell) in to.Columns.Zip(converted))
            {
                row[column - 1] = cell;
            }
        }

        return scaled.Factor;
    }

    private static IEnumerable<(string Name, int Value)> From(int first, string names) =>
        names.Split(' ').Select((name, at) => (name, first + at));
}
