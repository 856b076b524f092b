namespace Tdrc.Dispatch;

/// <summary>
/// Fixes commitments by Lagrangian probing. Whatever a unit loses at the relaxation's prices by being on or off in a period, the whole
/// schedule loses at least. That fixes far more than reduced costs do.
/// </summary>
internal sealed class Probing(Master master, Relaxation root, int threads)
{
    private readonly (double[] IfOn, double[] IfOff)[] _losses =
        Arrays.InParallel(master.First.Units.Length, threads, unit => master.Lagrangian.Schedule(unit, root.Prices).Losses());

    /// <summary>What every schedule that costs up to <paramref name="cost"/> does.</summary>
    public List<Decision> Settled(double cost)
    {
        // A state that a unit cannot take has an infinite loss, which no room admits.
        var room = Math.Clamp(cost - root.Bound, 0, double.MaxValue / 2) + (1e-7 * (1 + Math.Abs(root.Bound)));
        List<Decision> settled = [];
        foreach (var (unit, (ifOn, ifOff)) in master.First.Units.Zip(_losses))
        {
            for (var t = 0; t < unit.Periods; t++)
            {
                if (Math.Max(ifOn[t], ifOff[t]) > room)
                {
                    settled.Add(new Decision(unit.On[t], ifOn[t] > room ? 0 : 1));
                }
            }
        }

        return settled;
    }
}
