using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>A weather provider's forecast on the rows of a <see cref="WindRecord"/>, as shares of capacity.</summary>
internal sealed class ProviderRecord
{
    /// <summary>
    /// The file does not say when each row was published. A day-ahead forecast that comes out at noon reaches 36 hours at
    /// most, so no forecast looks further into it than this.
    /// </summary>
    public static readonly TimeSpan Reach = TimeSpan.FromHours(36);

    private readonly Track[] _shares;
    private readonly Track[] _known;
    private readonly int _reachRows;
    private readonly int _farms;

    public ProviderRecord(WindRecord record, TimeSeries provider)
    {
        _reachRows = record.RowsIn(Reach);
        _farms = record.Farms.Count;

        // The track after the last farm's is the wind farms' mean.
        _shares = [.. Enumerable.Range(0, _farms + 1).Select(_ => new Track())];
        _known = Array.ConvertAll(_shares, _ => new Track());
        for (var time = record.Start; time + record.Step <= provider.End; time += record.Step)
        {
            var (sum, weight) = (0.0, 0.0);
            for (var farm = 0; farm < _farms; farm++)
            {
                var share = provider.MeanMw(farm, time, record.Step) / record.Farms[farm].CapacityMw;
                Add(farm, share);
                if (SensorCheck.IsInRange(share) && !record.Tracks[farm].IsSolar)
                {
                    sum += record.Weights[farm] * share;
                    weight += record.Weights[farm];
                }
            }

            Add(_farms, sum / weight);
        }
    }

    /// <summary>The share of the given rows that it has, of those within reach of the origin, over the farms that it ever has.</summary>
    public double Coverage(int origin, int from, int to)
    {
        to = Math.Min(to, origin + _reachRows);
        return _known[.._farms].Where(known => known.Mean(0, known.Count) > 0)
            .Select(known => from >= Math.Min(to, known.Count)
                ? 0
                : known.Mean(from, Math.Min(to, known.Count)) * (Math.Min(to, known.Count) - from) / (to - from))
            .DefaultIfEmpty()
            .Average();
    }

    /// <summary>The mean of those of the rows that were known at the origin, if there are any.</summary>
    public double? Mean(int farm, int origin, int from, int to)
    {
        to = Math.Min(Math.Min(to, origin + _reachRows), _known[farm].Count);
        var known = from < to ? _known[farm].Mean(from, to) : 0;
        return known > 0 ? _shares[farm].Mean(from, to) / known : null;
    }

    public double? WindFleetMean(int origin, int from, int to) => Mean(_farms, origin, from, to);

    private void Add(int track, double share)
    {
        var known = SensorCheck.IsInRange(share);
        _shares[track].Add(known ? Math.Clamp(share, 0, 1) : 0);
        _known[track].Add(known ? 1 : 0);
    }
}
