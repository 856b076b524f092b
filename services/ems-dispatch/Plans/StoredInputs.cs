using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// Poses the problem of a stored day-ahead plan again, from the inputs that <see cref="InputsWriter"/> or an earlier release wrote.
/// </summary>
internal static class StoredInputs
{
    public const uint Version = 2;

    /// <summary>Version 1 stored no prices, and always used these.</summary>
    private static readonly ElasticPrices FirstPrices = new() { BeyondMarginPerMwh = 40_000 };

    /// <param name="source">What to call the plan in a message.</param>
    /// <exception cref="InputException">The plan has no inputs, or was made for another case.</exception>
    public static DispatchProblem Read(GridCase grid, Plan plan, string source)
    {
        if (plan is not { Inputs: { } inputs, Outlook.LowMw.Count: > 0, PeriodMinutes: > 0 and <= 60 })
        {
            throw new InputException(source, "", "it holds no inputs; only a day-ahead plan does");
        }

        Require(inputs.Version is >= 1 and <= Version, "version", $"this release reads versions 1 to {Version}, not {inputs.Version}");
        Require(plan.StartMs is > 0 and < 250_000_000_000_000, "start_ms", "it is not a time");
        var horizon = PlanMessages.TimeframeOf(plan);
        var (unitIds, busIds) = (inputs.Units.Select(unit => unit.UnitId), inputs.Loads.Select(bus => bus.BusId));
        Require(unitIds.SequenceEqual(grid.Units.Select(unit => unit.Id)), "units", "they are not the case's");
        Require(inputs.Branches.Count == grid.Network.Branches.Count, "branches", "they are not the case's");
        Require(inputs.Branches.All(branch => !branch.HasRatingMw || branch.RatingMw > 0), "branches", "a rating must be above 0");
        Require(inputs.Branches.All(branch => branch.MarginMw is >= 0 and < double.PositiveInfinity), "branches",
            "a margin must be a number from 0");
        Derating[] deratings = [.. inputs.Branches.SelectMany((branch, index) => branch.Deratings.Select(derating =>
            new Derating(index, unitIds.ToList().IndexOf(derating.UnitId), derating.WhenOn, derating.Mw)))];
        Require(deratings.All(one => one.Unit >= 0 && double.IsFinite(one.Mw) && inputs.Branches[one.Branch].HasRatingMw),
            "branches", "a derating needs a rating, one of the case's units and a number");
        Require(busIds.SequenceEqual(grid.Network.Buses.Select(bus => bus.Id)), "loads", "their buses are not the case's");
        Require(inputs.Loads.All(bus => IsByPeriod(bus.Mw)), "loads", "each needs a number for each period");
        Require(IsByPeriod(inputs.SpinningReserveMw), "spinning_reserve_mw", "it needs a number for each period");
        Require(inputs.Units.All(unit => double.IsFinite(unit.InitialH) && AmountsOf(unit).All(IsAmount)), "units",
            "a value is not a number, or is negative");
        Require(inputs.Units.All(unit => unit.Rules.Count == 0 || unit.Rules.Count == horizon.PeriodCount), "units",
            "each needs a rule for each period");
        Require(
            inputs.Branches.Select(branch => branch.PeriodRatingMw).All(mw => mw.Count == 0 || (IsByPeriod(mw) && mw.Min() > 0)),
            "branches", "period ratings need a number above 0 for each period");
        double[][] leastWindMw = [.. grid.Farms.Select(farm =>
            inputs.LeastWind.FirstOrDefault(least => least.FarmId == farm.Id)?.Mw.ToArray() ?? new double[horizon.PeriodCount])];
        Require(leastWindMw.All(IsByPeriod), "least_wind", "each needs a number for each period");
        Require(inputs.Prices is null || AmountsOf(inputs.Prices).All(IsAmount), "prices", "each must be a number from 0");
        Require(inputs.Gap is >= 0 and < 1, "gap", "it must be from 0 to below 1");
        return new DispatchProblem
        {
            Network = grid.Network.WithBranches([.. grid.Network.Branches.Zip(inputs.Branches, (branch, input) =>
                branch with { InService = input.InService, RatingMw = input.HasRatingMw ? input.RatingMw : double.PositiveInfinity })]),
            RatingMw = [.. inputs.Branches.Select(input => input.PeriodRatingMw.Count > 0 ? input.PeriodRatingMw.ToArray()
                : [.. Enumerable.Repeat(input.HasRatingMw ? input.RatingMw : double.PositiveInfinity, horizon.PeriodCount)])],
            Units = [.. grid.Units.Zip(inputs.Units, UnitOf)],
            Farms = grid.Farms,
            Stores = StoreMessages.Read(grid, inputs.Stores, source),
            FarmMinMw = leastWindMw,
            LoadMw = [.. inputs.Loads.Select(bus => bus.Mw.ToArray())],
            Outlook = OutlookMessages.Read(plan.Outlook, grid.Farms, horizon),
            Settings = StudyKeys.Apply(new StudySettings(), inputs.Study.Select(key => $"{key.Key}={key.Value}"), source),
            Rules = [.. inputs.Units.Select(input => RulesOf(input, horizon.PeriodCount))],
            SpinningReserveMw = inputs.SpinningReserveMw,
            MarginMw = inputs.Branches.Any(branch => branch.HasMarginMw) ? [.. inputs.Branches.Select(branch => branch.MarginMw)] : null,
            Deratings = deratings,
            Elastic = inputs.Prices is { } prices ? PricesOf(prices) : FirstPrices,
        };

        bool IsByPeriod(IReadOnlyList<double> values) => values.Count == horizon.PeriodCount && values.All(double.IsFinite);

        void Require(bool holds, string field, string cause)
        {
            if (!holds)
            {
                throw new InputException(source, field, cause);
            }
        }
    }

    private static Unit UnitOf(Unit unit, UnitInput input) => unit with
    {
        InitialHours = input.InitialH,
        InitialMw = input.HasInitialMw ? input.InitialMw : null,
        MinMw = input.HasMinMw ? input.MinMw : unit.MinMw,
        RampMwPerHour = input.HasRampMwPerH ? input.RampMwPerH : unit.RampMwPerHour,
        RampDownMwPerHour = unit.RampDownMwPerHour ?? unit.RampMwPerHour,
        StartupMw = input.HasStartupMw ? input.StartupMw : unit.StartupMw,
        ShutdownMw = input.HasShutdownMw ? input.ShutdownMw : unit.ShutdownMw,
        ReserveUpMaxMw = input.HasReserveUpMaxMw ? input.ReserveUpMaxMw : unit.ReserveUpMaxMw,
        ReserveDownMaxMw = input.HasReserveDownMaxMw ? input.ReserveDownMaxMw : unit.ReserveDownMaxMw,
    };

    private static UnitRule[] RulesOf(UnitInput input, int periods)
    {
        var whole = !input.HasFixedMw ? new RuleInput()
            : input.InitialH > 0 ? new RuleInput { On = true, FixedMw = input.FixedMw }
            : new RuleInput { On = false };
        return [.. (input.Rules.Count > 0 ? input.Rules : Enumerable.Repeat(whole, periods)).Select(rule => new UnitRule
        {
            Commitment = !rule.HasOn ? Commitment.Free : rule.On ? Commitment.On : Commitment.Off,
            MinMw = rule.HasFixedMw ? rule.FixedMw : null,
            MaxMw = rule.HasFixedMw ? rule.FixedMw : null,
            OnCost = rule.OnCost,
            OffCost = rule.OffCost,
            OutputCostPerMwh = rule.OutputCostPerMwh,
        })];
    }

    private static IEnumerable<double> AmountsOf(UnitInput unit) =>
    [
        unit.InitialMw, unit.FixedMw, unit.MinMw, unit.RampMwPerH, unit.StartupMw, unit.ShutdownMw, unit.ReserveUpMaxMw,
        unit.ReserveDownMaxMw,
        .. unit.Rules.SelectMany(rule => new[] { rule.FixedMw, rule.OnCost, rule.OffCost, rule.OutputCostPerMwh }),
    ];

    private static IEnumerable<double> AmountsOf(BreachPrices prices) =>
        [prices.Shed, prices.Surplus, prices.ReserveUp, prices.ReserveDown, prices.Margin, prices.BeyondMargin, prices.FinalEnergy];

    private static bool IsAmount(double value) => value is >= 0 and < double.PositiveInfinity;

    private static ElasticPrices PricesOf(BreachPrices prices) => new()
    {
        ShedPerMwh = prices.Shed,
        SurplusPerMwh = prices.Surplus,
        ShortfallPerMwh = prices.ReserveUp,
        DownShortfallPerMwh = prices.ReserveDown,
        OverloadPerMwh = prices.Margin,
        BeyondMarginPerMwh = prices.BeyondMargin,
        FinalEnergyPerMwh = prices.FinalEnergy,
    };
}
