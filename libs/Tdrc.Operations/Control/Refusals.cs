using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Orders that were not confirmed. Their resources are left as they are until the next interval, and then tried again.</summary>
internal sealed class Refusals(GridCase grid)
{
    private readonly Dictionary<(OrderKind Kind, int Index), OrderOutcome> _refused = [];

    public IEnumerable<Condition> Conditions => _refused.Count == 0 ? [] :
    [
        Condition.Urgent("command", "Commands were not confirmed, so the rest of the grid makes up for them: " + Condition.Some(
            [.. _refused.Values.Select(outcome => $"{outcome.Order.Describe(grid)}, {outcome.State} ({outcome.Detail})")])),
    ];

    public void Forget() => _refused.Clear();

    /// <returns>Whether any is new.</returns>
    public bool Note(IEnumerable<OrderOutcome> outcomes)
    {
        var before = _refused.Count;
        foreach (var outcome in outcomes.Where(outcome => !outcome.IsConfirmed))
        {
            _refused[(outcome.Order.Kind, outcome.Order.Index)] = outcome;
        }

        return _refused.Count > before;
    }

    public NetworkAnalysis Holding(NetworkAnalysis now) => now with
    {
        State = now.State with
        {
            Units = [.. now.State.Units.Select((unit, index) => unit with
            {
                IsHeld = unit.IsHeld || Has(OrderKind.UnitSetPoint, index) || Has(OrderKind.UnitRun, index),
                TakesVoltageOrders = unit.TakesVoltageOrders && !Has(OrderKind.UnitVoltage, index),
            })],
            Farms = [.. now.State.Farms.Select((farm, index) => farm with
            {
                IsHeld = farm.IsHeld || Has(OrderKind.FarmCap, index),
                TakesVoltageOrders = farm.TakesVoltageOrders && !Has(OrderKind.FarmVoltage, index),
            })],
            Stores = [.. now.State.Stores.Select((store, index) => store with
            {
                IsHeld = store.IsHeld || Has(OrderKind.StoreSetPoint, index),
                TakesVoltageOrders = store.TakesVoltageOrders && !Has(OrderKind.StoreVoltage, index),
            })],
            Buses = [.. now.State.Buses.Select((bus, index) => bus with { IsHeld = bus.IsHeld || Has(OrderKind.BusShed, index) })],
        },
    };

    private bool Has(OrderKind kind, int index) => _refused.ContainsKey((kind, index));
}
