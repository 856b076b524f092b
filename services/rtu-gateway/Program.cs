using Tdrc.Gateway;
using Tdrc.Hosting;

return await ServiceProgram.RunAsync(ServiceNames.Gateway, args, GatewayService.Build);
