using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Writes down all that a plan's problem adds to the case, for <see cref="StoredInputs"/> to read.</summary>
internal static class InputsWriter
{
    /// <summary>Stands for a state older than any minimum time; JSON has no infinity.</summary>
    private const double AgesHours = 1e6;

    public static PlanInputs Write(GridCase grid, GridState state, DispatchProblem problem, double gap, StudySettings byOperators) => new()
    {
        Version = StoredInputs.Version,
        Study = { StudyKeys.Values(problem.Settings).ToDictionary() },
        OperatorKeys =
        {
            StudyKeys.Values(byOperators).Except(StudyKeys.Values(grid.Settings)).Intersect(StudyKeys.Values(problem.Settings))
                .Select(changed => changed.Key),
        },
        Units = { problem.Units.Select((unit, index) => Write(unit, state.Units[index], problem.Rules![index])) },
        Stores = { problem.Stores.Zip(state.Stores, StoreMessages.InputOf) },
        Branches = { problem.Network.Branches.Select((_, index) => Write(problem, index)) },
        Loads = { grid.Network.Buses.Zip(problem.LoadMw, (bus, mw) => new BusLoadInput { BusId = bus.Id, Mw = { mw } }) },
        Gap = gap,
        SpinningReserveMw = { problem.SpinningReserveMw ?? [] },
        LeastWind =
        {
            grid.Farms.Zip(problem.FarmMinMw ?? [], (farm, mw) => new FarmSeries { FarmId = farm.Id, Mw = { mw } })
                .Where(farm => farm.Mw.Any(mw => mw > 0)),
        },
        Prices = Write(problem.Elastic!),
    };

    private static BreachPrices Write(ElasticPrices prices) => new()
    {
        Shed = prices.ShedPerMwh,
        Surplus = prices.SurplusPerMwh,
        ReserveUp = prices.ShortfallPerMwh,
        ReserveDown = prices.DownShortfallPerMwh ?? prices.ShortfallPerMwh,
        Margin = prices.OverloadPerMwh,
        BeyondMargin = prices.BeyondMarginPerMwh,
        FinalEnergy = prices.FinalEnergyPerMwh,
    };

    private static BranchInput Write(DispatchProblem problem, int index)
    {
        var (branch, ratingMw) = (problem.Network.Branches[index], problem.RatingMw![index]);
        return !double.IsFinite(branch.RatingMw) ? new BranchInput { InService = branch.InService } : new BranchInput
        {
            InService = branch.InService,
            RatingMw = ratingMw.Min(),
            PeriodRatingMw = { ratingMw },
            MarginMw = problem.MarginMw![index],
        };
    }

    private static UnitInput Write(Unit modelled, UnitState state, IReadOnlyList<UnitRule> rules)
    {
        var input = new UnitInput
        {
            UnitId = modelled.Id,
            InitialH = Math.Clamp(modelled.InitialHours, -AgesHours, AgesHours),
            MinMw = modelled.MinMw,
            StartupMw = modelled.StartupMw ?? modelled.MaxMw,
            ShutdownMw = modelled.ShutdownMw ?? modelled.MaxMw,
            ReserveUpMaxMw = Math.Min(modelled.ReserveUpMaxMw, modelled.MaxMw),
            ReserveDownMaxMw = Math.Min(modelled.ReserveDownMaxMw, modelled.MaxMw),
            Rules = { rules.Select(Write) },
        };
        if (modelled.InitialMw is { } initialMw)
        {
            input.InitialMw = initialMw;
        }

        if (double.IsFinite(modelled.RampMwPerHour))
        {
            input.RampMwPerH = modelled.RampMwPerHour;
        }

        if (state.IsOut)
        {
            input.FixedMw = input.InitialMw;
        }

        return input;
    }

    private static RuleInput Write(UnitRule rule)
    {
        var input = new RuleInput { OnCost = rule.OnCost, OffCost = rule.OffCost, OutputCostPerMwh = rule.OutputCostPerMwh };
        if (rule.Commitment != Commitment.Free)
        {
            input.On = rule.Commitment == Commitment.On;
        }

        if (rule.MaxMw is { } fixedMw)
        {
            input.FixedMw = fixedMw;
        }

        return input;
    }
}
