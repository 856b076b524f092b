using Tdrc.Cases;
using Tdrc.Gateway.Outside;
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
    /// <summary>The time whose records stand for the present, if they are repeated.</summary>
    public string? RecordsRepeatedFrom { get; init; }

    /// <summary>The elements whose power comes from outside equipment.</summary>
    public IReadOnlyList<string> External { get; init; } = [];

    public static async Task<Welcome> ToAsync(Platform platform, GridCase grid, CancellationToken cancellation)
    {
        var (scada, clock) = (platform.Scada, platform.Get<GridClock>(ServiceNames.Gateway));
        var now = DateTimeOffset.FromUnixTimeSeconds(clock.GetUtcNow().ToUnixTimeSeconds());
        var repeat = platform.Get<GridCase>(ServiceNames.Gateway).Repeat;
        return new Welcome(
            grid.Name,
            grid.IsSynthetic,
            TimeText.Format(now),
            clock.Speed,
            await scada.CreateSignInLinkAsync(cancellation),
            scada.HttpsUrl,
            scada.HttpUrl,
            platform.EmbeddedBrokerUrl,
            scada.TokenFile,
            Path.Combine(platform.Get<ServiceIdentity>(ServiceNames.Scada).Folder, ServiceIdentity.AuthorityFile),
            platform.Data.Path,
            ServiceNames.Services.ToDictionary(name => name, name => platform.Get<ServicePort>(name).Number))
        {
            RecordsRepeatedFrom = repeat?.RepeatsAt(now) == true ? TimeText.Format(repeat.SourceOf(now)) : null,
            External = [.. platform.Get<OutsideList>(ServiceNames.Gateway).Externals.Select(external => external.Name)],
        };
    }

    public string ToText() => FormattableString.Invariant($"""

        Open the control room with this link. It signs you in once:

          {SignInUrl}

        Grid time   {GridTime}, at {Speed} times real speed{RecordsLine()}{ExternalLine()}
        API         {HttpsUrl}api/v1/points
        API token   {TokenFile}
        Authority   {CaFile}
        Broker      {MqttUrl ?? "your own"}
        Data        {DataFolder}

        Ctrl-C stops the platform.
        """);

    private string RecordsLine() =>
        RecordsRepeatedFrom is null ? "" : $"\nRecords     repeated by the calendar, from {RecordsRepeatedFrom}";

    private string ExternalLine() => External.Count == 0 ? "" : $"\nExternal    {string.Join(", ", External)}";
}
