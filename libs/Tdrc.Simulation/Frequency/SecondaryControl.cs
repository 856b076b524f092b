namespace Tdrc.Simulation;

/// <summary>
/// Moves each unit and store that is on towards its set point plus a common share of its size, within its ramp and range. The share is
/// what takes over from the primary response and restores frequency, so frequency comes before set points. One off AGC takes no share.
/// </summary>
internal static class SecondaryControl
{
    private const int Halvings = 32;

    private readonly record struct Reach(double TargetMw, double SizeMw, double LowMw, double HighMw)
    {
        public double At(double share) => double.ClampNative(TargetMw + (share * SizeMw), LowMw, HighMw);
    }

    public static void Advance(World world, Island island)
    {
        var options = world.Options;
        var most = island.Machines.Length + island.Flexibles.Length;
        var reaches = most <= 512 ? stackalloc Reach[most] : new Reach[most];
        var (count, referencesMw) = (0, 0.0);

        // The control error is what governors and stores add, and what the load gives up while frequency is low.
        var errorMw = -options.LoadDamping * island.LoadMw * island.DeviationHz / options.NominalHz;
        foreach (var machine in island.Machines)
        {
            if (machine.IsOn)
            {
                var (unit, state) = (machine.Unit, machine.State);
                double InRange(double mw) => Math.Clamp(mw, unit.MinMw, unit.MaxMw);
                var (lowMw, highMw) = (state.ReferenceMw - machine.DownMwPerSecond, state.ReferenceMw + machine.UpMwPerSecond);
                var sizeMw = state.IsOffAgc ? 0 : unit.MaxMw;
                reaches[count++] = new Reach(InRange(state.TargetMw), sizeMw, InRange(lowMw), InRange(highMw));
                referencesMw += state.ReferenceMw;
                errorMw += state.GovernorMw;
            }
        }

        foreach (var plant in island.Flexibles)
        {
            if (plant.IsOn)
            {
                var state = plant.State;
                double InRange(double mw) => Math.Clamp(mw, plant.LeastMw, plant.MostMw);
                var (lowMw, highMw) = (state.ReferenceMw - plant.MwPerSecond, state.ReferenceMw + plant.MwPerSecond);
                reaches[count++] = new Reach(state.TargetMw, state.IsOffAgc ? 0 : plant.SizeMw, InRange(lowMw), InRange(highMw));
                referencesMw += state.ReferenceMw;
                errorMw += plant.OutputMw - InRange(state.ReferenceMw);
            }
        }

        var share = options.SecondaryControl ? ShareFor(reaches[..count], referencesMw + (errorMw / options.SecondarySeconds)) : 0;
        count = 0;
        foreach (var machine in island.Machines)
        {
            if (machine.IsOn)
            {
                machine.State.ReferenceMw = reaches[count++].At(share);
            }
        }

        foreach (var plant in island.Flexibles)
        {
            if (plant.IsOn)
            {
                plant.State.ReferenceMw = reaches[count++].At(share);
            }
        }
    }

    private static double ShareFor(ReadOnlySpan<Reach> reaches, double wantedMw)
    {
        var (low, high) = (-1.0, 1.0);
        for (var halving = 0; halving < Halvings; halving++)
        {
            var (middle, totalMw) = ((low + high) / 2, 0.0);
            foreach (ref readonly var reach in reaches)
            {
                totalMw += reach.At(middle);
            }

            (low, high) = totalMw < wantedMw ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }
}
