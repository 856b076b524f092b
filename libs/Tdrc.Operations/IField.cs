namespace Tdrc.Operations;

/// <param name="State">The last that was heard of the order, in a word.</param>
/// <param name="RoundTripMs">Wall time until the equipment answered; 0 where no link lies between.</param>
internal sealed record OrderOutcome(Order Order, bool IsConfirmed, string State, string Detail, double RoundTripMs = 0);

/// <summary>All that operations see of the grid and do to it: through SCADA, or straight on a simulator.</summary>
internal interface IField
{
    Task<Telemetry> ReadAsync(CancellationToken cancellation);

    Task<IReadOnlyList<OrderOutcome>> SendAsync(IReadOnlyList<Order> orders, CancellationToken cancellation);
}
