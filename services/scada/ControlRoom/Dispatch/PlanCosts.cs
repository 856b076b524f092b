using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Dispatch;

internal static class PlanCosts
{
    /// <summary>Each running total is rounded, not each kind, so that the figures shown add up to the total shown.</summary>
    public static IEnumerable<(string Kind, double Dollars)> WholeDollars(Plan plan)
    {
        var sum = 0.0;
        foreach (var item in plan.Costs)
        {
            var before = Math.Round(sum);
            sum += item.Cost;
            yield return (NameOf(item.Kind), Math.Round(sum) - before);
        }
    }

    private static string NameOf(string kind) => kind switch
    {
        "energy" => "Energy",
        "no_load" => "Running with no load",
        "startup" => "Starts",
        "shutdown" => "Stops",
        "reserve_up" => "Upward reserve",
        "reserve_down" => "Downward reserve",
        "recourse" => "Expected shedding and curtailment, at worst",
        "violations" => "Penalties for limits and margins given up",
        "changes" => "Penalties for changing the announced plan",
        _ => kind,
    };
}
