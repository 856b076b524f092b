namespace Tdrc.Simulation;

/// <summary>Switching, inverse-time overload protection, and reclosing.</summary>
internal static class Breakers
{
    private const double OverloadLockoutMinutes = 30;

    // Heat gathers as (loading² − pickup²), where loading is against the emergency rating, and drains by the same law below the pickup.
    public static void Advance(World world)
    {
        var (flow, branches, states) = (world.Flow, world.Grid.Network.Branches, world.State.Branches);
        var pickupSquared = world.Options.OverloadPickup * world.Options.OverloadPickup;
        var heatPerSecond = 1 / ((4 - pickupSquared) * world.Options.OverloadMinutesAtDouble * 60);
        var (hottest, hottestHeat) = (-1, 1.0);
        for (var index = 0; index < states.Length; index++)
        {
            var state = states[index];
            if (state.Recloses && state.TrippedUntil <= world.State.Seconds)
            {
                Switch(world, index, close: true, "reclosed after its trip");
            }
            else if (state.Closed && (state.Heat > 0 || flow.Loading[index] > 1))
            {
                var loading = flow.Mva(index) / Math.Max(branches[index].RatingMw, branches[index].EmergencyRatingMw);
                state.Heat = Math.Max(0, state.Heat + (heatPerSecond * ((loading * loading) - pickupSquared)));
                (hottest, hottestHeat) = state.Heat >= hottestHeat ? (index, state.Heat) : (hottest, hottestHeat);
            }
        }

        // One at a time, because a trip moves the flows that heat the others.
        if (hottest >= 0)
        {
            var cause = FormattableString.Invariant($"overload, {100 * flow.Loading[hottest]:F0}% of its rating");
            Trip(world, hottest, world.After(OverloadLockoutMinutes), cause);
        }
    }

    public static void Trip(World world, int index, long until, string cause)
    {
        Switch(world, index, close: false, $"tripped: {cause}");
        (world.State.Branches[index].TrippedUntil, world.State.Branches[index].Recloses) = (until, true);
        world.State.Totals = world.State.Totals with { LineTrips = world.State.Totals.LineTrips + 1 };
    }

    public static void Switch(World world, int index, bool close, string what)
    {
        var (state, branch) = (world.State.Branches[index], world.Grid.Network.Branches[index]);
        (state.Closed, state.Heat, state.Recloses) = (close, 0, false);
        world.FindIslands();
        world.RequestFlow();
        world.Log(GridEventKind.Breaker, $"Branch {index + 1} ({branch.FromBus}-{branch.ToBus}) {what}.", index, close ? 1 : 0);
    }
}
