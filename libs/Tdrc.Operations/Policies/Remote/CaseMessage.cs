using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>The case's equipment and settings. A limit that does not exist is null.</summary>
internal sealed record CaseMessage(
    string Name,
    IReadOnlyDictionary<string, string> Settings,
    Dictionary<string, CaseMessage.UnitData> Units,
    Dictionary<string, Farm> Farms,
    Dictionary<string, Store> Stores,
    Dictionary<int, CaseMessage.BranchData> Branches)
{
    public static CaseMessage Of(GridCase grid) => new(
        grid.Name,
        StudyKeys.Values(grid.Settings),
        grid.Units.ToDictionary(unit => unit.Id, DataOf),
        grid.Farms.ToDictionary(farm => farm.Id),
        grid.Stores.ToDictionary(store => store.Id),
        grid.Network.Branches.Index().ToDictionary(branch => branch.Index + 1, branch => DataOf(branch.Item)));

    private static UnitData DataOf(Unit unit) => new(
        unit.Bus,
        unit.MinMw,
        unit.MaxMw,
        unit.RunningCostPerHour(unit.MinMw),
        unit.RunningCostPerHour(unit.MaxMw),
        unit.StartupCost,
        unit.MinUpHours,
        unit.MinDownHours,
        Finite(unit.RampMwPerHour),
        unit.MustRun);

    private static BranchData DataOf(Branch branch) => new(branch.FromBus, branch.ToBus, branch.ReactancePu, Finite(branch.RatingMw));

    private static double? Finite(double limit) => double.IsFinite(limit) ? limit : null;

    internal sealed record UnitData(
        int Bus, double MinMw, double MaxMw, double CostPerHourAtMin, double CostPerHourAtMax, double StartupCost, double MinUpHours,
        double MinDownHours, double? RampMwPerHour, bool MustRun);

    internal sealed record BranchData(int FromBus, int ToBus, double ReactancePu, double? RatingMw);
}
