using System.Runtime.InteropServices;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>
/// The history knows a report by its tag, time and value, and drops a repeat. Under one time tag, a return to an earlier value or a change
/// of quality alone would pass for one, so it is dated a millisecond later. The same reports always get the same times.
/// </summary>
internal sealed class TieBreaker
{
    /// <summary>Bounds what a standing clock can gather under one time.</summary>
    private const int MostAtOneTime = 1000;

    private readonly Dictionary<string, Latest> _latest = [];

    public void Place(Sample sample)
    {
        ref var latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_latest, sample.Tag, out var isKnown);
        if (!isKnown || sample.TimeMs < latest.SourceMs || sample.TimeMs > latest.PlacedMs)
        {
            latest = new Latest { PlacedMs = sample.TimeMs };
        }
        else if (sample.Value != latest.Value || sample.Quality != latest.Quality)
        {
            latest.EarlierValues ??= [];
            latest.EarlierValues.Add(latest.Value);
            if (latest.EarlierValues.Contains(sample.Value) || latest.EarlierValues.Count >= MostAtOneTime)
            {
                latest.PlacedMs++;
                latest.EarlierValues.Clear();
            }
        }

        latest.SourceMs = sample.TimeMs;
        latest.Value = sample.Value;
        latest.Quality = sample.Quality;
        sample.TimeMs = latest.PlacedMs;
    }

    private struct Latest
    {
        public long SourceMs;
        public long PlacedMs;
        public double Value;
        public uint Quality;

        /// <summary>The point's other values at <see cref="PlacedMs"/>.</summary>
        public HashSet<double>? EarlierValues;
    }
}
