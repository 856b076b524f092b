using Tdrc.Telecontrol.Tests.Chain;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>A FEP on the system's clock, whose one link leads to a device of the test's own, and a stand-in for SCADA.</summary>
public abstract class DriverTest : IAsyncLifetime
{
    protected const string Link = "lab";

    internal Site Site { get; private set; } = null!;

    internal ScadaStandIn Scada { get; private set; } = null!;

    protected LinkStatus? Status => Scada.StatusOf(Link);

    public async ValueTask InitializeAsync()
    {
        Site = await Site.StartAsync(onSystemClock: true);
        Scada = await Site.StartScadaAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Site.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    protected Task StartFepAsync(string links, string points) => Site.StartFepAsync(links, points);

    protected Sample? Last(string tag) => Scada.Samples.LastOrDefault(sample => sample.Tag == tag);

    protected Task UntilAsync(string tag, double value, QualityFlag quality = QualityFlag.Good) => Wait.UntilAsync(
        () => Last(tag) is { } sample && sample.Value == value && sample.Quality == (uint)quality, $"{tag} = {value}, {quality}");

    protected Task UntilFaultAsync(string words) =>
        Wait.UntilAsync(() => Status?.Faults.Any(fault => fault.Message.Contains(words)) == true, words);

    protected Task<CommandUpdate> OrderAsync(string tag, double value) => Scada.SendAsync(Scada.NewCommand(tag, value), Link);
}
