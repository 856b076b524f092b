using Tdrc.Forecast;
using Tdrc.Hosting;

return await ServiceProgram.RunAsync(ServiceNames.Forecast, args, ForecastService.Build);
