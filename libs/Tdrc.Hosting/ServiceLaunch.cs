using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>What a service is started with, as its own process or inside another.</summary>
public sealed record ServiceLaunch(IConfiguration Configuration)
{
    /// <summary>A case that is already in memory; otherwise the service loads the one that its settings name.</summary>
    public GridCase? Case { get; init; }

    /// <summary>Runs last before the service is built, so that a host or a test can replace any part of it.</summary>
    public Action<WebApplicationBuilder>? Customise { get; init; }

    /// <summary>A launch from settings such as <c>("Platform:Mqtt", "mqtts://localhost")</c>.</summary>
    public static ServiceLaunch From(params IEnumerable<(string Key, string? Value)> settings)
    {
        var configuration = new ConfigurationManager();
        configuration.AddInMemoryCollection();
        foreach (var (key, value) in settings.Where(setting => setting.Value is not null))
        {
            configuration[key] = value;
        }

        return new ServiceLaunch(configuration);
    }
}
