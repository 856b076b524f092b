using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>How farms follow their caps, a collapse of the wind, and over-frequency.</summary>
internal static class WindFarms
{
    private const double CapacityPerSecond = 0.1 / 60;

    // A front takes five minutes to take all the wind, and as long to bring it back.
    private const double CollapsePerSecond = 1.0 / 300;

    // As grid codes ask on a 50 Hz grid: give way above 50.2 Hz, and do not rise above 50.1 Hz.
    private const double GiveWayShare = 0.004;
    private const double HoldShare = 0.002;

    /// <summary>The share of its output that a farm keeps at this frequency.</summary>
    public static double ShareAt(double deviationHz, SimulatorOptions options) =>
        Math.Clamp(1 - (((deviationHz / options.NominalHz) - GiveWayShare) / options.Droop), 0, 1);

    public static void Advance(World world, Island island)
    {
        var mayRise = island.IsLive && island.DeviationHz < HoldShare * world.Options.NominalHz;
        foreach (var farm in island.Farms)
        {
            var state = world.State.Farms[farm];
            var stepMw = CapacityPerSecond * world.Grid.Farms[farm].CapacityMw;
            state.CeilingMw = state.CapMw < state.CeilingMw
                ? Math.Max(state.CapMw, Math.Min(state.CeilingMw, world.AvailableMw[farm]) - stepMw)
                : Math.Min(state.CapMw, state.CeilingMw + (mayRise ? stepMw : 0));

            var kept = 1.0;
            foreach (var lasting in world.State.Lasting)
            {
                var isHit = lasting.Index == farm || (lasting.Index < 0 && world.Grid.Farms[farm].Kind == FarmKind.Wind);
                kept *= lasting.Type == DisturbanceType.WindCollapse && isHit ? 1 - lasting.Size : 1;
            }

            state.LostShare = Math.Clamp(1 - kept, state.LostShare - CollapsePerSecond, state.LostShare + CollapsePerSecond);
        }
    }
}
