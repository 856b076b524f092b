using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>
/// Places buses so that their distances follow the number of branches between them, by stochastic gradient descent on the stress. A bus
/// is held to its near neighbours and to a few pivots that stand for the rest, so the work is in proportion to the size.
/// </summary>
internal static class StressLayout
{
    private const int MostPivots = 150;
    private const int NearHops = 3;
    private const int Rounds = 30;
    private const float LastStep = 0.1f;

    /// <returns>By bus, with the long side across.</returns>
    public static Vector2[] Of(Network network)
    {
        var random = new Random(1);
        var terms = TermsOf(network, random);
        Vector2[] places = [.. network.Buses.Select(_ => new Vector2(random.NextSingle(), random.NextSingle()))];
        var firstStep = 1 / terms.Select(term => term.Weight).DefaultIfEmpty(1).Min();
        for (var round = 0; round < Rounds; round++)
        {
            var step = firstStep * MathF.Pow(LastStep / firstStep, round / (Rounds - 1f));
            random.Shuffle(terms);
            foreach (var (bus, other, hops, weight) in terms)
            {
                var apart = places[bus] - places[other];
                var distance = Math.Max(apart.Length(), 1e-4f);
                places[bus] -= Math.Min(step * weight, 1) * (distance - hops) / (2 * distance) * apart;
            }
        }

        return LongSideAcross(places);
    }

    private static Term[] TermsOf(Network network, Random random)
    {
        var count = network.Buses.Count;
        var neighbours = network.Branches.Select(branch => (From: network.IndexOf(branch.FromBus), To: network.IndexOf(branch.ToBus)))
            .SelectMany(ends => new[] { ends, (From: ends.To, To: ends.From) }).ToLookup(ends => ends.From, ends => ends.To);
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        var busesPerPivot = Math.Max(1f, (float)count / MostPivots);
        List<Term> terms = [];
        foreach (var (rank, source) in order.Index())
        {
            var isPivot = rank < MostPivots;
            var hopsTo = HopsFrom(source, neighbours, isPivot ? count : NearHops);

            // Other islands lie as far off as a grid of this size is wide.
            var unreached = isPivot ? Enumerable.Range(0, count).Where(bus => !hopsTo.ContainsKey(bus)) : [];
            terms.AddRange(unreached.Select(bus => new Term(bus, source, MathF.Sqrt(count), 1f / count)));
            terms.AddRange(hopsTo.Where(reached => reached.Value > 0).Select(reached => new Term(
                reached.Key, source, reached.Value, (reached.Value > NearHops ? busesPerPivot : 1) / (reached.Value * reached.Value))));
        }

        return [.. terms];
    }

    private static Dictionary<int, int> HopsFrom(int source, ILookup<int, int> neighbours, int mostHops)
    {
        Dictionary<int, int> hopsTo = new() { [source] = 0 };
        var waiting = new Queue<int>([source]);
        while (waiting.TryDequeue(out var bus) && hopsTo[bus] < mostHops)
        {
            foreach (var next in neighbours[bus])
            {
                if (hopsTo.TryAdd(next, hopsTo[bus] + 1))
                {
                    waiting.Enqueue(next);
                }
            }
        }

        return hopsTo;
    }

    private static Vector2[] LongSideAcross(Vector2[] places)
    {
        var centre = places.Aggregate(Vector2.Add) / places.Length;
        Vector2[] offsets = [.. places.Select(place => place - centre)];
        var angle = MathF.Atan2(2 * offsets.Sum(at => at.X * at.Y), offsets.Sum(at => (at.X * at.X) - (at.Y * at.Y))) / 2;
        return [.. offsets.Select(offset => Vector2.Transform(offset, Matrix3x2.CreateRotation(-angle)))];
    }

    /// <summary>Pulls or pushes one bus towards its due distance from another.</summary>
    private readonly record struct Term(int Bus, int Other, float Hops, float Weight);
}
