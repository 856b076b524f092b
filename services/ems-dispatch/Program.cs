using Tdrc.Ems;
using Tdrc.Hosting;

return await ServiceProgram.RunAsync(ServiceNames.Ems, args, EmsService.Build);
