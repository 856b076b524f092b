using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers;

/// <summary>Turns one link's protocol into samples and command outcomes. It tells the rest of the FEP through its link's context.</summary>
internal interface IDriver
{
    /// <summary>Keeps the link connected, reporting and fed until it is cancelled.</summary>
    Task RunAsync(CancellationToken cancellation);

    /// <summary>Sends an order once. Orders leave as they were given, also while earlier ones are unanswered.</summary>
    Task<Outcome> OperateAsync(Order order, CancellationToken cancellation);
}

/// <param name="Value">In the tag's unit; the point can take it.</param>
/// <param name="DeadlineMs">In grid time.</param>
/// <param name="MayLeave">To be asked at the moment when the order would go on the wire; false withdraws it.</param>
internal sealed record Order(ListedPoint Point, double Value, long DeadlineMs, Func<bool> MayLeave);

internal enum Answer
{
    Confirmed,
    Refused,

    /// <summary>It never left the FEP.</summary>
    NotSent,

    /// <summary>It may or may not have run.</summary>
    Unanswered,
}

internal sealed record Outcome(Answer Answer, string Detail = "")
{
    /// <summary>Whether the device went on to report the order complete.</summary>
    public Task<bool> Terminated { get; init; } = Task.FromResult(false);

    public static Outcome LinkDown(string link) => new(Answer.Refused, $"link {link} is down");
}
