using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Tdrc.Scada.Rpc;

/// <summary>Gives refusals their gRPC status.</summary>
internal sealed class RefusalInterceptor : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception error) when (RefusedException.From(error) is { } refused)
        {
            var code = refused.Refusal switch
            {
                Refusal.Invalid => StatusCode.InvalidArgument,
                Refusal.Forbidden => StatusCode.PermissionDenied,
                Refusal.NotFound => StatusCode.NotFound,
                Refusal.Conflict => StatusCode.FailedPrecondition,
                _ => StatusCode.Unavailable,
            };
            throw new RpcException(new Status(code, refused.Message));
        }
    }
}
