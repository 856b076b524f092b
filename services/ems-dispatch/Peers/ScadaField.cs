using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>The grid through SCADA: snapshots become telemetry, and orders become commands.</summary>
internal sealed class ScadaField(GridCase grid, IScada scada) : IField
{
    private const uint Unusable =
        (uint)(QualityFlag.Overflow | QualityFlag.NotTopical | QualityFlag.Invalid | QualityFlag.Stale | QualityFlag.Excluded);

    public async Task<Telemetry> ReadAsync(CancellationToken cancellation)
    {
        var snapshot = await scada.GetSnapshotAsync(cancellation);
        HashSet<string> locked = [.. snapshot.LockedTags];
        Dictionary<string, Meter> meters = [];
        foreach (var sample in snapshot.Values.Where(sample => double.IsFinite(sample.Value)))
        {
            meters[sample.Tag] = new Meter(sample.Value, (sample.Quality & Unusable) == 0)
            {
                IsExcluded = (sample.Quality & (uint)QualityFlag.Excluded) != 0,
                IsSubstituted = (sample.Quality & (uint)QualityFlag.Substituted) != 0,
            };
        }

        Meter At(string tag) => meters.GetValueOrDefault(tag);
        return new Telemetry(
            DateTimeOffset.FromUnixTimeMilliseconds(snapshot.TimeMs),
            At(Tags.FrequencyHz),
            [.. grid.Units.Select(unit => unit.Id).Select(id => new UnitTelemetry(
                At(Tags.UnitState(id)),
                At(Tags.UnitStateHours(id)),
                At(Tags.UnitMw(id)),
                At(Tags.UnitTargetMw(id)),
                At(Tags.UnitVoltageTargetPu(id)),
                locked.Contains(Tags.UnitSetPointMw(id)) || locked.Contains(Tags.UnitRun(id)))
            {
                Mvar = At(Tags.UnitMvar(id)),
            })],
            [.. grid.Farms.Select(farm => farm.Id).Select(id => new FarmTelemetry(
                At(Tags.FarmMw(id)), At(Tags.FarmAvailableMw(id)), At(Tags.FarmLimitMw(id)), At(Tags.FarmVoltageTargetPu(id)),
                locked.Contains(Tags.FarmCapMw(id)))
            {
                Mvar = At(Tags.FarmMvar(id)),
            })],
            [.. grid.Network.Buses.Select(bus => bus.Id).Select(id => new BusTelemetry(
                At(Tags.BusLoadMw(id)), At(Tags.BusShedMw(id)), locked.Contains(Tags.BusShedSetPointMw(id)))
            {
                LoadMvar = At(Tags.BusLoadMvar(id)),
                VoltagePu = At(Tags.BusVoltagePu(id)),
            })],
            [.. Enumerable.Range(1, grid.Network.Branches.Count).Select(number => new BranchTelemetry(
                At(Tags.BranchBreaker(number)), At(Tags.BranchMw(number)), At(Tags.BranchMvar(number))))],
            [.. grid.Stores.Select(store => store.Id).Select(id => new StoreTelemetry(
                At(Tags.StoreState(id)),
                At(Tags.StoreMw(id)),
                At(Tags.StoreEnergyMwh(id)),
                At(Tags.StoreTargetMw(id)),
                At(Tags.StoreVoltageTargetPu(id)),
                locked.Contains(Tags.StoreSetPointMw(id)))
            {
                Mvar = At(Tags.StoreMvar(id)),
            })]);
    }

    public async Task<IReadOnlyList<OrderOutcome>> SendAsync(IReadOnlyList<Order> orders, CancellationToken cancellation)
    {
        var outcomes =
            await scada.SendAsync([.. orders.Select(order => new Command { Tag = order.TagIn(grid), Value = order.Value })], cancellation);
        return [.. orders.Zip(outcomes, (order, outcome) => new OrderOutcome(
            order,
            outcome.Update.State is CommandState.Confirmed or CommandState.Terminated,
            $"{outcome.Update.State}",
            outcome.Update.Detail,
            outcome.RoundTripMs))];
    }
}
