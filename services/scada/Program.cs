using Tdrc.Hosting;
using Tdrc.Scada;

return await ServiceProgram.RunAsync(ServiceNames.Scada, args, ScadaService.Build);
