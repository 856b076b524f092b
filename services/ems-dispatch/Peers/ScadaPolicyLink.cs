using Grpc.Core;
using Tdrc.Operations;

namespace Tdrc.Ems;

/// <summary>The way to a policy that a user has attached at SCADA.</summary>
internal sealed class ScadaPolicyLink(IScada scada, string policyId) : IPolicyLink
{
    public async Task<string> ExchangeAsync(string message, CancellationToken cancellation)
    {
        try
        {
            return await scada.AskPolicyAsync(policyId, message, cancellation);
        }
        catch (RpcException fault)
        {
            throw new PolicyException(fault.Status.Detail);
        }
    }
}
