using Tdrc.Fep;
using Tdrc.Hosting;

return await ServiceProgram.RunAsync(ServiceNames.Fep, args, FepService.Build);
