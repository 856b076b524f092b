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

    public NetworkAnalysis Holding(NetworkAnalysis now) => _refused.Count == 0 ? now : now with
    {
        State = now.State.WithPlants(grid, Holding) with
        {
            Buses = [.. now.State.Buses.Select((bus, index) =>
                bus with { IsHeld = bus.IsHeld || _refused.ContainsKey((OrderKind.BusShed, index)) })],
        },
    };

    private PlantState Holding(Plant plant, PlantState state)
    {
        var refused = _refused.Values.Select(outcome => outcome.Order).Where(order => order.IsFor(plant)).ToList();
        return state with
        {
            IsHeld = state.IsHeld || refused.Exists(order => !order.SetsVoltage),
            TakesVoltageOrders = state.TakesVoltageOrders && !refused.Exists(order => order.SetsVoltage),
        };
    }
}
