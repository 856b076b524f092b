using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>The stores' part of a stored plan, both ways.</summary>
internal static class StoreMessages
{
    public static StorePlan PlanOf(StoreSchedule store) => new()
    {
        StoreId = store.Id,
        PMw = { store.OutputMw },
        EnergyMwh = { store.EnergyMwh },
        ReserveUpMw = { store.ReserveUpMw },
        ReserveDownMw = { store.ReserveDownMw },
        ValuePerMwh = { store.ValuePerMwh },
    };

    public static StoreInput InputOf(Store modelled, StoreState state) => new()
    {
        StoreId = modelled.Id,
        InitialMwh = modelled.InitialMwh,
        FinalMwh = modelled.FinalMwh,
        IsHeld = state.IsHeld,
        IsOut = state.IsOut,
    };

    /// <returns>Empty for a plan that was made for other stores.</returns>
    public static StoreSchedule[] Read(GridCase grid, IReadOnlyList<StorePlan> plans) =>
        !plans.Select(plan => plan.StoreId).SequenceEqual(grid.Stores.Select(store => store.Id)) ? [] :
        [
            .. plans.Select(plan => new StoreSchedule(
                plan.StoreId,
                [.. plan.PMw.Select(mw => Math.Max(0, -mw))],
                [.. plan.PMw.Select(mw => Math.Max(0, mw))],
                plan.EnergyMwh,
                plan.ReserveUpMw,
                plan.ReserveDownMw)
            {
                ValuePerMwh = plan.ValuePerMwh,
            }),
        ];

    /// <summary>The stores that a plan was made with, as it saw them.</summary>
    public static Store[] Read(GridCase grid, IEnumerable<StoreInput> inputs, string source) => [.. inputs.Select(input =>
    {
        var store = grid.Stores.FirstOrDefault(store => store.Id == input.StoreId)
            ?? throw new InputException(source, "stores", "they are not the case's");
        if (!new[] { input.InitialMwh, input.FinalMwh }.All(mwh => mwh >= 0 && mwh <= store.EnergyMwh))
        {
            throw new InputException(source, "stores", $"the energies of {store.Id} must be from 0 to its capacity");
        }

        return store.Between(input.InitialMwh, input.FinalMwh, input.IsHeld);
    })];
}
