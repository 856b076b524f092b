using System.Text;

namespace Tdrc.Cases;

/// <summary>Networks in MATPOWER's case format, version 2.</summary>
public static class MatpowerFile
{
    private static readonly string[] BusColumns =
        ["bus_i", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone", "Vmax", "Vmin"];
    private static readonly string[] GenColumns = ["bus", "Pg", "Qg", "Qmax", "Qmin", "Vg", "mBase", "status", "Pmax", "Pmin"];
    private static readonly string[] BranchColumns = ["fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC", "ratio", "angle", "status"];

    /// <summary>The columns that may hold Inf: limits.</summary>
    private static readonly string[] Limits = ["Vmax", "Vmin", "Qmax", "Qmin", "Pmax", "Pmin", "rateA", "rateC"];

    private static readonly string[] Unused = ["area", "zone", "mBase", "rateB"];

    internal static string[] Fields { get; } = ["baseMVA", "bus", "gen", "branch"];

    public static Network Read(string path)
    {
        var report = new InputReport();
        var network = report.Try(() => Read(path, withCosts: false, report));
        report.ThrowIfAny();
        return network!;
    }

    public static void Write(Network network, string path)
    {
        static double Rate(double mw) => double.IsFinite(mw) ? mw : 0;

        var text = new StringBuilder($"function mpc = network\nmpc.version = '2';\nmpc.baseMVA = {network.BaseMva.Text()};\n");
        Append(text, "bus", BusColumns, network.Buses.Select(bus => new[]
        {
            bus.Id, (int)bus.Type, bus.LoadMw, bus.LoadMvar, bus.ShuntMw, bus.ShuntMvar, 1, bus.VoltagePu, bus.AngleDeg, bus.BaseKv, 1,
            bus.MaxVoltagePu, bus.MinVoltagePu,
        }));
        Append(text, "gen", GenColumns, network.Generators.Select(unit => new[]
        {
            unit.Bus, unit.OutputMw, unit.OutputMvar, unit.MaxMvar, unit.MinMvar, unit.VoltageSetPu, network.BaseMva,
            unit.InService ? 1 : 0, unit.MaxMw, unit.MinMw,
        }));
        Append(text, "branch", [.. BranchColumns, "angmin", "angmax"], network.Branches.Select(branch => new[]
        {
            branch.FromBus, branch.ToBus, branch.ResistancePu, branch.ReactancePu, branch.ChargingPu, Rate(branch.RatingMw),
            Rate(branch.RatingMw), Rate(branch.EmergencyRatingMw), branch.Tap == 1 ? 0 : branch.Tap, branch.ShiftDeg,
            branch.InService ? 1 : 0, Math.Max(-360, branch.MinAngleDeg), Math.Min(360, branch.MaxAngleDeg),
        }));
        File.WriteAllText(path, text.ToString());
    }

    /// <inheritdoc cref="Build"/>
    internal static Network? Read(string path, bool withCosts, InputReport report)
    {
        var fields = MatpowerFields.Read(path, withCosts ? [.. Fields, MatpowerCosts.Field] : Fields, report);
        var network = Build(path, fields, report);
        return network is null ? null : MatpowerCosts.AddTo(network, fields.GetValueOrDefault(MatpowerCosts.Field));
    }

    /// <returns>Null if the buses could not be read. Otherwise a network, which is sound only if no problem was reported.</returns>
    internal static Network? Build(string path, Dictionary<string, MatpowerMatrix> fields, InputReport report)
    {
        // A file with no generators is still a network: a case folder brings its own units.
        foreach (var missing in Fields.Where(field => field != "gen" && !fields.ContainsKey(field)))
        {
            report.Fail(path, "", $"has no mpc.{missing}, which a MATPOWER case of version 2 needs");
        }

        var baseMva = fields.GetValueOrDefault("baseMVA") is { RowCount: 1, Width: 1 } scalar ? scalar[0][0] : double.NaN;
        if (!(baseMva > 0 && double.IsFinite(baseMva)))
        {
            fields.GetValueOrDefault("baseMVA")?.Fail("must be one positive number");
        }

        var buses = Rows(fields.GetValueOrDefault("bus"), BusColumns, InputLimits.Buses, ReadBus);
        var ids = buses is null ? null : BusIds(fields["bus"], buses);
        var branches =
            Rows(fields.GetValueOrDefault("branch"), BranchColumns, InputLimits.Branches, (rows, at) => ReadBranch(rows, at, ids));
        var generators = Rows(fields.GetValueOrDefault("gen"), GenColumns, InputLimits.Buses, (rows, at) => ReadGenerator(rows, at, ids));
        return buses is null || ids is null
            ? null
            : new Network(baseMva, [.. buses.DistinctBy(bus => bus.Id)], branches ?? [], generators ?? []);
    }

    internal static Bus BusOf(double[] cells) =>
        new((int)cells[0], (BusType)cells[1], cells[2], cells[3], cells[4], cells[5], cells[7], cells[8], cells[9], cells[11], cells[12]);

    private static List<T>? Rows<T>(MatpowerMatrix? matrix, string[] columns, int maxRows, Func<MatpowerMatrix, int, T> read)
    {
        if (matrix is null || !matrix.HasShape(columns.Length, maxRows) || !matrix.IsSound)
        {
            return null;
        }

        foreach (var (column, name) in columns.Index().Where(column => !Unused.Contains(column.Item)))
        {
            var largest = Limits.Contains(name) ? double.PositiveInfinity : InputLimits.Magnitude;
            foreach (var row in Enumerable.Range(0, matrix.RowCount).Where(row => !(Math.Abs(matrix[row][column]) <= largest)))
            {
                matrix.Fail(row, name, $"{matrix[row][column].Text()} is not a usable value here");
            }
        }

        return [.. Enumerable.Range(0, matrix.RowCount).Select(row => read(matrix, row))];
    }

    private static HashSet<double>? BusIds(MatpowerMatrix matrix, List<Bus> buses)
    {
        if (buses.Count == 0)
        {
            matrix.Fail("has no rows");
            return null;
        }

        var rowById = new Dictionary<double, int>();
        foreach (var (row, bus) in buses.Index().Where(bus => !rowById.TryAdd(bus.Item.Id, bus.Index)))
        {
            matrix.Fail(row, "bus_i", $"bus {bus.Id} is already on line {matrix.LineOf(rowById[bus.Id])}");
        }

        return [.. rowById.Keys];
    }

    private static Bus ReadBus(MatpowerMatrix matrix, int row)
    {
        var cells = matrix[row];
        if (!double.IsInteger(cells[0]) || cells[0] is < 0 or > int.MaxValue)
        {
            matrix.Fail(row, "bus_i", $"{cells[0].Text()} is not a bus number");
        }

        if (cells[1] is not (1 or 2 or 3 or 4))
        {
            matrix.Fail(row, "type", $"{cells[1].Text()} is not 1 (load), 2 (generator), 3 (reference) or 4 (isolated)");
        }

        return BusOf(cells);
    }

    private static Branch ReadBranch(MatpowerMatrix matrix, int row, HashSet<double>? busIds)
    {
        var cells = matrix[row];
        var (from, to, inService) = (BusAt(matrix, row, 0, "fbus", busIds), BusAt(matrix, row, 1, "tbus", busIds), cells[10] > 0);
        if (inService && from == to)
        {
            matrix.Fail(row, "tbus", $"the branch starts and ends at bus {to}");
        }

        if (inService && cells[2] == 0 && cells[3] == 0)
        {
            matrix.Fail(row, "x", "the branch has no impedance; give it a small reactance or merge its buses");
        }

        foreach (var column in (ReadOnlySpan<int>)[5, 7, 8])
        {
            if (cells[column] < 0)
            {
                matrix.Fail(row, BranchColumns[column], $"{cells[column].Text()} is negative");
            }
        }

        var ratingMw = cells[5] == 0 ? double.PositiveInfinity : cells[5];
        var emergencyMw = cells[7] == 0 ? ratingMw : cells[7];
        return new Branch(from, to, cells[2], cells[3], cells[4], ratingMw, emergencyMw, cells[8] == 0 ? 1 : cells[8], cells[9], inService)
        {
            // Both at 0, like either at 360 degrees, means no limit.
            MinAngleDeg = cells.Length > 12 && (cells[11], cells[12]) is not (0, 0) and ( > -360, _) ? cells[11] : double.NegativeInfinity,
            MaxAngleDeg = cells.Length > 12 && (cells[11], cells[12]) is not (0, 0) and (_, < 360) ? cells[12] : double.PositiveInfinity,
        };
    }

    private static Generator ReadGenerator(MatpowerMatrix matrix, int row, HashSet<double>? busIds)
    {
        var cells = matrix[row];
        return new Generator(
            BusAt(matrix, row, 0, "bus", busIds), cells[1], cells[2], cells[3], cells[4], cells[5], cells[7] > 0, cells[8], cells[9]);
    }

    private static int BusAt(MatpowerMatrix matrix, int row, int column, string name, HashSet<double>? busIds)
    {
        if (busIds?.Contains(matrix[row][column]) == false)
        {
            matrix.Fail(row, name, $"bus {matrix[row][column].Text()} is not in the bus table");
        }

        return (int)matrix[row][column];
    }

    private static void Append(StringBuilder text, string field, string[] columns, IEnumerable<double[]> rows)
    {
        text.Append("\n%\t").AppendJoin('\t', columns).Append("\nmpc.").Append(field).Append(" = [\n");
        foreach (var row in rows)
        {
            text.Append('\t').AppendJoin('\t', row.Select(value => value.Text().Replace("Infinity", "Inf"))).Append(";\n");
        }

        text.Append("];\n");
    }
}
