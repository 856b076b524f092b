namespace Tdrc.Cases;

/// <summary>Notes what is legal in each file, but unlikely to be meant when they are seen together.</summary>
internal static class CaseReview
{
    public static void Note(GridCase grid, string folder, InputReport report)
    {
        void Note(string file, string text) => report.Note(Path.Combine(folder, file), "", text);

        var capacityMw = grid.Units.Sum(unit => unit.MaxMw) + grid.Farms.Sum(farm => farm.CapacityMw);
        var peakMw = SeriesFile.PeakMw(grid.Load, 0);
        if (peakMw is > 0 and <= 1 && capacityMw >= 20)
        {
            Note(CaseFolder.SystemLoad, $"never passes 1 MW, beside {capacityMw.Text()} MW of units and farms, and looks per-unit");
        }

        if (peakMw > capacityMw)
        {
            Note(CaseFolder.SystemLoad, $"the peak of {peakMw.Text()} MW is above the {capacityMw.Text()} MW of all units and farms");
        }

        if (grid.Farms.Count > 0 && (grid.Wind.End <= grid.Load.Start || grid.Load.End <= grid.Wind.Start))
        {
            Note(CaseFolder.Wind, $"covers {Span(grid.Wind)}, but the load covers {Span(grid.Load)}");
        }

        if (grid.Farms.Count == 0 && Path.Exists(Path.Combine(folder, CaseFolder.Wind)))
        {
            Note(CaseFolder.Wind, $"is not read, since {CaseFolder.Farms} lists no farm");
        }

        var islands = NetworkIslands.Find(grid.Network);
        if (islands.Count > 1)
        {
            var unitBuses = grid.Units.Select(unit => unit.Bus).ToHashSet();
            var dead = islands.Find(island => island.Exists(bus => bus.LoadMw > 0) && !island.Exists(bus => unitBuses.Contains(bus.Id)));
            Note(CaseFolder.NetworkFile, dead is null
                ? $"has {islands.Count} islands, each of which must balance by itself"
                : $"the island of bus {dead[0].Id} has load but no unit; connect it, or give its buses type 4 (isolated)");
        }

        // A mistyped optional file would otherwise be passed over in silence.
        var absent = CaseFolder.FileNames.Where(name => !Path.Exists(Path.Combine(folder, name))).ToList();
        foreach (var name in new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions()).Select(file => file.Name).Order())
        {
            var meant = Spelling.Nearest(name, absent, 2) ?? absent.Find(file => name.StartsWith($"{file}.", StringComparison.Ordinal));
            if (meant is not null && !CaseFolder.FileNames.Contains(name))
            {
                Note(name, $"is not read; did you mean {Spelling.Quote(meant)}?");
            }
        }
    }

    private static string Span(TimeSeries series) => $"{TimeText.Format(series.Start)} to {TimeText.Format(series.End)}";
}
