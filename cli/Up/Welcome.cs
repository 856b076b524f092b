using Tdrc.Cases;
using Tdrc.Hosting;

namespace Tdrc.Cli.Up;

/// <summary>What <c>tdrc up</c> prints when the platform is ready: where it is, and the ways in.</summary>
internal sealed record Welcome(
    string Case,
    bool Synthetic,
    string GridTime,
    double Speed,
    Uri SignInUrl,
    Uri HttpsUrl,
    Uri? HttpUrl,
    string? MqttUrl,
    string TokenFile,
    string CaFile,
    string DataFolder,
    IReadOnlyDictionary<string, int> ServicePorts)
{
    public static async Task<Welcome> ToAsync(Platform platform, GridCase grid, CancellationToken cancellation)
    {
        var (scada, clock) = (platform.Scada, platform.Get<GridClock>(ServiceNames.Gateway));
        return new Welcome(
            grid.Name,
            grid.IsSynthetic,
            TimeText.Format(DateTimeOffset.FromUnixTimeSeconds(clock.GetUtcNow().ToUnixTimeSeconds())),
            clock.Speed,
            await scada.CreateSignInLinkAsync(cancellation),
            scada.HttpsUrl,
            scada.HttpUrl,
            platform.EmbeddedBrokerUrl,
            scada.TokenFile,
            Path.Combine(platform.Get<ServiceIdentity>(ServiceNames.Scada).Folder, ServiceIdentity.AuthorityFile),
            platform.Data.Path,
            ServiceNames.Services.ToDictionary(name => name, name => platform.Get<ServicePort>(name).Number));
    }

    public string ToText() => FormattableString.Invariant($"""

        Open the control room with this link. It signs you in once:

          {SignInUrl}

        Grid time   {GridTime}, at {Speed} times real speed
        API         {HttpsUrl}api/v1/points
        API token   {TokenFile}
        Authority   {CaFile}
        Broker      {MqttUrl ?? "your own"}
        Data        {DataFolder}

        Ctrl-C stops the platform.
        """);
}
