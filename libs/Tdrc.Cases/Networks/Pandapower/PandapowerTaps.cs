using System.Numerics;

namespace Tdrc.Cases;

/// <summary>What a transformer's tap position does to its rated voltages and its short-circuit voltages.</summary>
internal sealed class PandapowerTaps(PandapowerTables tables, NetworkBuilder network)
{
    private const int MaxCurvePoints = 1000;

    private readonly ILookup<(double?, double?), PandapowerRow> _steps = tables["trafo_characteristic_table"].Values
        .ToLookup(row => (row.OptionalNumber("id_characteristic"), row.OptionalNumber("step")));

    private readonly Dictionary<int, List<(double X, double Y)>> _curves = [];

    /// <summary>The factor on the rated voltage of one side, with the angle that it adds, from both tap changers.</summary>
    public Complex Factor(PandapowerRow row, string side)
    {
        var first = Complex.One;
        if (row.Text("tap_side") == side)
        {
            first = TableStep(row) is { } step ? Tabled(step) : Stepped(row, "tap");
        }

        return first * (row.Text("tap2_side") == side ? Stepped(row, "tap2") : 1);
    }

    /// <param name="column">Such as <c>vk_percent</c>.</param>
    public double Percent(PandapowerRow row, string column)
    {
        if (TableStep(row) is { } step)
        {
            return step.Number(column);
        }

        var curveColumn = $"{column}_characteristic";
        if (row.Flag("tap_dependent_impedance") != true || row.OptionalNumber(curveColumn) is null)
        {
            return row.Number(column);
        }

        var (curve, position) = (Curve(row, curveColumn), row.Number("tap_pos"));
        if (!curve.Exists(point => point.X == position))
        {
            network.Note("an impedance between two points of its tap characteristic lies on a straight line, not on a spline");
        }

        return Interpolation.At(curve, position);
    }

    private static Complex Tabled(PandapowerRow step) =>
        Complex.FromPolarCoordinates(step.Positive("voltage_ratio"), double.DegreesToRadians(step.OptionalNumber("angle_deg") ?? 0));

    private static Complex Stepped(PandapowerRow row, string tap)
    {
        var steps = (row.OptionalNumber($"{tap}_pos") - row.OptionalNumber($"{tap}_neutral")) ?? 0;
        var share = steps * (row.OptionalNumber($"{tap}_step_percent") ?? 0) / 100;
        var stepRad = double.DegreesToRadians(row.OptionalNumber($"{tap}_step_degree") ?? 0);

        // pandapower 3 names the kind, and takes no name for no tap changer.
        var kind = row.Has($"{tap}_changer_type") ? row.Text($"{tap}_changer_type")
            : row.Flag($"{tap}_phase_shifter") == true ? "Ideal" : "Ratio";
        return kind switch
        {
            "Ideal" => Complex.FromPolarCoordinates(1, stepRad != 0 ? steps * stepRad : 2 * Math.Asin(share / 2)),
            "Ratio" or "Symmetrical" => 1 + Complex.FromPolarCoordinates(share, stepRad),
            _ => 1,
        };
    }

    private PandapowerRow? TableStep(PandapowerRow row) => row.Flag("tap_dependency_table") != true ? null
        : _steps[(row.Number("id_characteristic_table"), row.Number("tap_pos"))].FirstOrDefault()
            ?? throw row.Fault("tap_pos", "is not in trafo_characteristic_table");

    private List<(double X, double Y)> Curve(PandapowerRow row, string column)
    {
        var id = row.Id(column);
        if (!_curves.TryGetValue(id, out var curve))
        {
            var stored = tables["characteristic"].GetValueOrDefault(id)?.Cell("object") ?? default;
            var content = tables.Content(stored, $"characteristic {id}") ?? default;
            IEnumerable<double> Values(string name) =>
                (tables.Content(content.Member(name), $"characteristic {id}") ?? content.Member(name))
                .Items().Select(cell => cell.Number() ?? double.NaN);
            curve = _curves[id] = [.. Values("x_vals").Zip(Values("y_vals")).OrderBy(point => point.First)];
        }

        return curve.Count is > 0 and <= MaxCurvePoints ? curve : throw row.Fault(column, "names no characteristic of x_vals and y_vals");
    }
}
