using Microsoft.Extensions.DependencyInjection;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>A FEP whose links lead to outside equipment, and a stand-in for the simulator that feeds them.</summary>
public abstract class LoopTest : DriverTest
{
    private MqttLink _simulator = null!;

    /// <param name="served">The names in <paramref name="links"/>.</param>
    protected async Task StartLoopAsync(string links, string points, string served = Link)
    {
        var standIn = await Site.Testbed.StandInAsync(ServiceNames.Gateway, Site.SharedSettings);
        _simulator = standIn.Services.GetRequiredService<MqttLink>();
        await Site.StartFepAsync(
            "link,endpoints\nunserved,localhost",
            "link,common_address,ioa,type,tag\nunserved,1,1,13,unserved",
            ("Fep:Links", served),
            ("Platform:OutsideLinks", Site.Folder.Write("outside-links.csv", links)),
            ("Platform:OutsidePoints", Site.Folder.Write("outside-points.csv", points)));
    }

    protected Task FeedUntilAsync(double frequencyHz, Func<bool> hasArrived) => Wait.UntilAsync(async () =>
    {
        await _simulator.TryPublishAsync(Topics.LoopFeed, new LoopValues { Values = { [Tags.FrequencyHz] = frequencyHz } }, Cancel);
        return hasArrived();
    });
}
