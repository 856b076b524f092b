using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>Runs a service as its own process.</summary>
public static class ServiceProgram
{
    /// <summary>
    /// Takes settings from variables such as <c>TDRC_PLATFORM__MQTT</c> and from arguments such as <c>--Platform:Mqtt=URL</c>. With the
    /// single argument <c>probe</c> it asks the running service whether it is ready, for a container's health check.
    /// </summary>
    /// <returns>The exit code: 0 after a clean stop, 2 for bad settings or a bad case, 1 for anything else.</returns>
    public static async Task<int> RunAsync(string name, string[] args, Func<ServiceLaunch, WebApplication> build)
    {
        try
        {
            var settings = new ConfigurationBuilder().AddEnvironmentVariables("TDRC_");
            if (args is ["probe"])
            {
                return await Readiness.ProbeAsync(name, SettingsReader.Read<PlatformSettings>(settings.Build(), PlatformSettings.Section));
            }

            if (args.FirstOrDefault(arg => !arg.StartsWith("--", StringComparison.Ordinal) || !arg.Contains('=')) is { } stray)
            {
                throw new InputException($"argument {stray}", "", "arguments have the form --Section:Key=value.");
            }

            await using var app = build(new ServiceLaunch(settings.AddCommandLine(args).Build()));
            await app.StartAsync();
            try
            {
                await app.WaitForShutdownAsync();
            }
            catch (Exception) when (FaultOf(app) is not null)
            {
                // The host bundles its workers' faults, of which the first is the one to report.
            }

            return FaultOf(app) is { } fault ? Fail(name, fault) : 0;
        }
        catch (Exception fault)
        {
            return Fail(name, fault);
        }
    }

    /// <summary>The fault of a worker that brought the service down, if one did.</summary>
    public static Exception? FaultOf(IHost service) => service.Services.GetServices<IHostedService>().OfType<BackgroundService>()
        .Select(worker => worker.ExecuteTask?.Exception?.InnerException).FirstOrDefault(fault => fault is not null);

    private static int Fail(string name, Exception fault)
    {
        var expected = fault is InputException or IOException or UnauthorizedAccessException or HttpRequestException;
        Console.Error.WriteLine($"{name}: {(expected ? fault.Message : fault)}");
        return fault is InputException ? 2 : 1;
    }
}
