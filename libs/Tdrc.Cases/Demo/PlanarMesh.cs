namespace Tdrc.Cases;

/// <summary>Joins sites with short lines that do not cross, so that no single line's loss cuts any site off.</summary>
internal static class PlanarMesh
{
    public static List<(int From, int To)> Join(IReadOnlyList<Site> sites, int lineCount, double longestKm, Dice dice)
    {
        double Km((int From, int To) line) => sites[line.From].KmTo(sites[line.To]);

        var candidates = Enumerable.Range(0, sites.Count).SelectMany(to => Enumerable.Range(0, to).Select(from => (From: from, To: to)));
        var lines = new List<(int From, int To)>();
        foreach (var line in candidates.Where(line => Km(line) <= longestKm).OrderBy(Km))
        {
            if (!lines.Exists(other => Straddles(sites, line, other) && Straddles(sites, other, line)))
            {
                lines.Add(line);
            }
        }

        // That made triangles; now the longer lines go, where the mesh can spare them.
        foreach (var line in lines.Select(line => (line, Km: Km(line) * dice.Between(0.8, 1.2))).OrderByDescending(x => x.Km).ToList())
        {
            if (lines.Count > lineCount && lines.Remove(line.line) && !HasTwoRoutes(lines, line.line, sites.Count))
            {
                lines.Add(line.line);
            }
        }

        return [.. lines.Order()];
    }

    /// <summary>Whether the other line's ends lie on opposite sides of the line.</summary>
    private static bool Straddles(IReadOnlyList<Site> sites, (int From, int To) line, (int From, int To) other)
    {
        var (from, to) = (sites[line.From], sites[line.To]);
        double Side(Site site) =>
            ((to.EastKm - from.EastKm) * (site.NorthKm - from.NorthKm)) - ((to.NorthKm - from.NorthKm) * (site.EastKm - from.EastKm));

        return Side(sites[other.From]) * Side(sites[other.To]) < 0;
    }

    /// <summary>Whether two routes with no line in common join the ends. A route's lines may afterwards be used only backwards.</summary>
    private static bool HasTwoRoutes(List<(int From, int To)> lines, (int From, int To) ends, int siteCount)
    {
        List<int>[] onward = [.. Enumerable.Range(0, siteCount).Select(_ => new List<int>())];
        foreach (var (from, to) in lines)
        {
            onward[from].Add(to);
            onward[to].Add(from);
        }

        bool Route(int site, bool[] seen)
        {
            seen[site] = true;
            return site == ends.To || onward[site].ToList().Exists(next => !seen[next] && Route(next, seen) && onward[site].Remove(next));
        }

        return Route(ends.From, new bool[siteCount]) && Route(ends.From, new bool[siteCount]);
    }
}
