namespace Tdrc.Cases;

/// <summary>Everything that is wrong with a case and its outlooks, found in one pass.</summary>
/// <param name="Grid">Null for a single file, and for a case with a problem.</param>
/// <param name="Outlooks">The outlook folders that were checked.</param>
public sealed record CaseCheck(
    GridCase? Grid,
    IReadOnlyList<string> Outlooks,
    IReadOnlyList<InputProblem> Problems,
    IReadOnlyList<InputProblem> Notes)
{
    /// <param name="path">A case folder, a built-in grid, a network file, or an instance of PGLib-UC or UnitCommitment.jl.</param>
    /// <param name="outlooks">If there are none, the folders in the case's <c>outlooks</c> folder are checked.</param>
    public static CaseCheck Run(string path, IReadOnlyList<string> overrides, IReadOnlyList<string> outlooks)
    {
        var report = new InputReport();
        if (!Directory.Exists(path) && (JsonFile.IsNamedLike(path) || Path.GetExtension(path).ToLowerInvariant() is ".m" or ".raw"))
        {
            report.Try(() => CheckFile(path, report));
            return new CaseCheck(null, [], report.Problems, report.Notes);
        }

        var reader = new CaseReader(path, report);
        var grid = reader.Read(overrides);
        var own = Path.Combine(path, "outlooks");
        outlooks = reader.Farms is null ? []
            : outlooks.Count == 0 && !BuiltInGrids.Has(path) && Directory.Exists(own)
                ? [.. Directory.GetDirectories(own).Order(StringComparer.Ordinal)]
            : outlooks;
        var storage = Path.Combine(path, CaseFolder.Storage);
        if (grid is not null && outlooks.Count == 0)
        {
            var periodHours = grid.Settings.PeriodMinutes / 60.0;
            report.Try(() => StoreReach.Require(grid.Stores, (int)(grid.Settings.HorizonHours / periodHours), periodHours, storage));
        }

        foreach (var folder in outlooks)
        {
            if (OutlookFolder.TryRead(folder, reader.Farms!, reader.Settings, report) is not { } outlook || grid is null)
            {
                continue;
            }

            report.Try(() => StoreReach.Require(grid.Stores, outlook.PeriodCount, outlook.Period.TotalHours, storage));
            report.Try(() => grid.RefuseLoadGaps(outlook.Start, outlook.TimeOf(outlook.PeriodCount)));
            if (outlook.Start < grid.Load.Start || outlook.TimeOf(outlook.PeriodCount) > grid.Load.End)
            {
                var record = $"{TimeText.Format(grid.Load.Start)} to {TimeText.Format(grid.Load.End)}";
                report.Fail(Path.Combine(folder, OutlookFolder.Forecast), "column time", $"leaves the load record, which covers {record}");
            }
        }

        return new CaseCheck(grid, outlooks, report.Problems, report.Notes);
    }

    private static void CheckFile(string path, InputReport report)
    {
        switch (JsonFile.IsNamedLike(path) ? JsonKinds.Of(path) : JsonKind.Network)
        {
            case JsonKind.Network:
                _ = NetworkFile.TryRead(path, withCosts: false, report);
                break;
            case JsonKind.UnitCommitmentJl:
                _ = ScucFile.TryRead(path, report);
                break;
            default:
                _ = PglibUcFile.Read(path);
                break;
        }
    }
}
