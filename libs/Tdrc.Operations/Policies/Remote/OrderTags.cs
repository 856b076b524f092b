using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Orders as values by the tags of their controls, in the order in which they are sent.</summary>
internal sealed class OrderTags
{
    private readonly Dictionary<string, Order> _byTag;
    private readonly Dictionary<(OrderKind Kind, int Index), string> _tags;

    public OrderTags(GridCase grid)
    {
        _byTag = Order.AllIn(grid).ToDictionary(order => order.TagIn(grid));
        _tags = _byTag.ToDictionary(pair => (pair.Value.Kind, pair.Value.Index), pair => pair.Key);
    }

    public OrderedDictionary<string, double> Write(IEnumerable<Order> orders) =>
        new(orders.Select(order => KeyValuePair.Create(_tags[(order.Kind, order.Index)], order.Value)));

    /// <exception cref="PolicyException">A tag is no control that a policy may order.</exception>
    public Order[] Read(OrderedDictionary<string, double> values) => [.. values.Select(pair => _byTag.TryGetValue(pair.Key, out var order)
        ? order with { Value = pair.Value }
        : throw new PolicyException($"{Spelling.Quote(pair.Key)} is no policy's control{Spelling.Suggest(pair.Key, _byTag.Keys)}"))];
}
