using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Decides the orders of each re-dispatch. They pass the same interlocks as any others.</summary>
public interface IPolicy
{
    Task<IReadOnlyList<Order>> DecideAsync(Situation situation, CancellationToken cancellation);
}

/// <summary>All that a policy may know. It holds nothing from the future but forecasts.</summary>
public sealed class Situation
{
    private readonly Func<IReadOnlyList<Order>> _propose;

    internal Situation(GridState state, Outlook outlook, string reason, Func<IReadOnlyList<Order>> propose)
    {
        State = state;
        Outlook = outlook;
        Reason = reason;
        _propose = propose;
    }

    public GridState State { get; }

    /// <summary>The wind of the next hour, by quarters.</summary>
    public Outlook Outlook { get; }

    /// <summary>Why a decision is due: "schedule", "outage" and so on.</summary>
    public string Reason { get; }

    /// <summary>The EMS's own orders. The first call solves for them, so a policy that makes none does not pay for that.</summary>
    public IReadOnlyList<Order> Propose() => _propose();
}

/// <summary>The EMS's own policy.</summary>
internal sealed class FollowProposal : IPolicy
{
    public Task<IReadOnlyList<Order>> DecideAsync(Situation situation, CancellationToken cancellation) =>
        Task.FromResult(situation.Propose());
}
