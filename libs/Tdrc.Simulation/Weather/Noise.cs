namespace Tdrc.Simulation;

/// <summary>
/// Random numbers as a hash of a seed, a time and a channel. There is no state to save, and reading one number never moves another.
/// </summary>
internal readonly struct Noise(int seed, long time)
{
    private readonly ulong _key = Mix(Mix((ulong)seed) ^ (ulong)time);

    /// <summary>A standard normal number, by Box and Muller's transform.</summary>
    public double Normal(int channel)
    {
        var bits = Mix(_key ^ Mix((ulong)channel));
        var (first, second) = (((bits >> 32) + 0.5) / (1L << 32), (uint)bits / (double)(1L << 32));
        return Math.Sqrt(-2 * Math.Log(first)) * Math.Cos(Math.Tau * second);
    }

    // SplitMix64's step.
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
