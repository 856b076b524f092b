using Grpc.Core;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada;

/// <summary>Each value is its HTTP status.</summary>
internal enum Refusal
{
    Invalid = 400,
    Forbidden = 403,
    NotFound = 404,
    Conflict = 409,
    Unavailable = 503,
}

/// <summary>A request that was not carried out. The message is for the person who made it.</summary>
internal sealed class RefusedException(Refusal refusal, string message) : Exception(message)
{
    public Refusal Refusal { get; } = refusal;

    /// <summary>The refusal that an error amounts to; null for a fault of ours.</summary>
    public static RefusedException? From(Exception error) => error switch
    {
        RefusedException refused => refused,
        RpcException { StatusCode: StatusCode.InvalidArgument } call => new(Refusal.Invalid, call.Status.Detail),
        RpcException { StatusCode: StatusCode.FailedPrecondition } call => new(Refusal.Unavailable, call.Status.Detail),
        RpcException => new(Refusal.Unavailable, "The forecast service does not answer."),
        _ => Database.IsFailure(error) ? new(Refusal.Unavailable, "The database does not answer.") : null,
    };
}
