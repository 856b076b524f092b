using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// A day-ahead plan's inputs. The first solve reads them back from the message too, so a later one poses the same problem.
/// </summary>
internal static class StoredInputs
{
    private const uint Version = 1;

    /// <summary>The least age of a state, since its sign tells on from off.</summary>
    private const double MomentHours = 1e-3;

    /// <summary>Stands for a state older than any minimum time; JSON has no infinity.</summary>
    private const double AgesHours = 1e6;

    /// <summary>A lasting overload ends in shedding, so a plan pays as much for one as for the few MW of load that it would cost.</summary>
    private const double PlanBeyondMarginPerMwh = 40_000;

    public static PlanInputs Write(GridCase grid, GridState state, DispatchProblem problem, double gap) => new()
    {
        Version = Version,
        Study = { StudyKeys.Values(problem.Settings).ToDictionary() },
        Units = { grid.Units.Select((unit, index) => Write(unit, state.Units[index], (state.Time - problem.Outlook.Start).TotalHours)) },
        Branches = { problem.Network.Branches.Select((_, index) => Write(problem, index)) },
        Loads = { grid.Network.Buses.Zip(problem.LoadMw, (bus, mw) => new BusLoadInput { BusId = bus.Id, Mw = { mw } }) },
        Gap = gap,
        SpinningReserveMw = { problem.SpinningReserveMw ?? [] },
    };

    /// <param name="source">What to call the plan in a message.</param>
    /// <exception cref="InputException">The plan has no inputs, or was made for another case.</exception>
    public static DispatchProblem Read(GridCase grid, Plan plan, string source)
    {
        if (plan is not { Inputs: { } inputs, Outlook.LowMw.Count: > 0, PeriodMinutes: > 0 and <= 60 })
        {
            throw new InputException(source, "", "it holds no inputs; only a day-ahead plan does");
        }

        Require(inputs.Version == Version, "version", $"this release reads version {Version}, not {inputs.Version}");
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
        Require(inputs.Units.All(unit => double.IsFinite(unit.InitialH + unit.InitialMw + unit.FixedMw)), "units",
            "a value is not a number");
        Require(inputs.Gap is >= 0 and < 1, "gap", "it must be from 0 to below 1");
        return new DispatchProblem
        {
            Network = grid.Network.WithBranches([.. grid.Network.Branches.Zip(inputs.Branches, (branch, input) =>
                branch with { InService = input.InService, RatingMw = input.HasRatingMw ? input.RatingMw : double.PositiveInfinity })]),
            Units = [.. grid.Units.Zip(inputs.Units, (unit, input) =>
                unit with { InitialHours = input.InitialH, InitialMw = input.HasInitialMw ? input.InitialMw : null })],
            Farms = grid.Farms,
            LoadMw = [.. inputs.Loads.Select(bus => bus.Mw.ToArray())],
            Outlook = OutlookMessages.Read(plan.Outlook, grid.Farms, horizon),
            Settings = StudyKeys.Apply(new StudySettings(), inputs.Study.Select(key => $"{key.Key}={key.Value}"), source),
            Rules = [.. inputs.Units.Select(input => Enumerable.Repeat(RuleOf(input), horizon.PeriodCount).ToArray())],
            SpinningReserveMw = inputs.SpinningReserveMw,
            MarginMw = inputs.Branches.Any(branch => branch.HasMarginMw) ? [.. inputs.Branches.Select(branch => branch.MarginMw)] : null,
            Deratings = deratings,
            Elastic = new ElasticPrices { BeyondMarginPerMwh = PlanBeyondMarginPerMwh },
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

    private static BranchInput Write(DispatchProblem problem, int index)
    {
        var branch = problem.Network.Branches[index];
        return !double.IsFinite(branch.RatingMw) ? new BranchInput { InService = branch.InService } : new BranchInput
        {
            InService = branch.InService,
            RatingMw = branch.RatingMw,
            MarginMw = problem.MarginMw?[index] ?? 0,
            Deratings =
            {
                problem.Deratings.Where(derating => derating.Branch == index).Select(derating =>
                    new DeratingInput { UnitId = problem.Units[derating.Unit].Id, WhenOn = derating.WhenOn, Mw = derating.Mw }),
            },
        };
    }

    private static UnitInput Write(Unit unit, UnitState state, double hoursSinceStart)
    {
        var status = state.Status;
        var hours = Math.Clamp(status.HoursInState - hoursSinceStart, MomentHours, AgesHours);
        var input = new UnitInput { UnitId = unit.Id, InitialH = status.IsCommitted ? hours : -hours };
        if (status.IsCommitted)
        {
            input.InitialMw = Math.Clamp(status.OutputMw, unit.MinMw, unit.MaxMw);
        }

        if (status.Phase == UnitPhase.Tripped || state.IsLocked)
        {
            input.FixedMw = input.InitialMw;
        }

        return input;
    }

    private static UnitRule RuleOf(UnitInput input) => !input.HasFixedMw ? UnitRule.Free
        : input.InitialH > 0 ? new UnitRule { Commitment = Commitment.On, MinMw = input.FixedMw, MaxMw = input.FixedMw }
        : new UnitRule { Commitment = Commitment.Off };
}
