namespace Tdrc.Cases;

/// <summary>The costs of active power in <c>poly_cost</c> and <c>pwl_cost</c>.</summary>
internal sealed class PandapowerCosts
{
    private readonly Dictionary<(string? Table, int Index), GeneratorCost> _costs = [];

    public PandapowerCosts(PandapowerTables tables)
    {
        string[] terms = ["cp2_eur_per_mw2", "cp1_eur_per_mw", "cp0_eur"];
        foreach (var row in tables["poly_cost"].Values)
        {
            _costs[(row.Text("et"), row.Id("element"))] = new() { Coefficients = [.. terms.Select(term => row.OptionalNumber(term) ?? 0)] };
        }

        foreach (var row in tables["pwl_cost"].Values.Where(row => row.Text("power_type") != "q"))
        {
            _costs[(row.Text("et"), row.Id("element"))] = new() { Points = Points(row) };
        }
    }

    /// <summary>In a file that has costs, an element with none is free.</summary>
    public GeneratorCost? Of(PandapowerRow element) =>
        _costs.Count == 0 ? null : _costs.GetValueOrDefault((element.Table, element.Index)) ?? new() { Coefficients = [0] };

    /// <summary>Each piece is its first MW, its last MW and its cost per MWh. The first one's line runs through the origin.</summary>
    private static List<CostPoint> Points(PandapowerRow row)
    {
        List<CostPoint> points = [];
        foreach (var piece in row.Cell("points").Items())
        {
            if (piece.Items().ConvertAll(cell => cell.Number()) is not [{ } fromMw, { } toMw, { } perMwh]
                || toMw <= fromMw || (points.Count > 0 && Math.Abs(points[^1].Mw - fromMw) > 1e-6))
            {
                throw row.Fault("points", "must be pieces of [from MW, to MW, cost per MWh], each starting where the last one ends");
            }

            if (points.Count == 0)
            {
                points.Add(new CostPoint(fromMw, fromMw * perMwh));
            }

            points.Add(new CostPoint(toMw, points[^1].CostPerHour + ((toMw - fromMw) * perMwh)));
        }

        return points.Count > 0 ? points : throw row.Fault("points", "holds no piece");
    }
}
