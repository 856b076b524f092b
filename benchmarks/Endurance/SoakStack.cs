using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>The compose file's parts as processes on the triangle, whose branch 1 trips and recloses by a timetable.</summary>
internal sealed class SoakStack : IAsyncDisposable
{
    public const int TripEveryMinutes = 4;
    public const int RecloseAfterMinutes = 1;

    /// <summary>Enough for eight hours of wall time.</summary>
    private const int MostTrips = 2500;
    private const int Speed = 20;

    private readonly TempFolder _folder;

    private SoakStack(TempFolder folder, ComposeFile file)
    {
        _folder = folder;
        Compose = new ComposeStack(file);
    }

    public static IReadOnlyList<string> Parts { get; } = [.. ServiceNames.Services, ServiceNames.Broker, ServiceNames.Database];

    public ComposeStack Compose { get; }

    public static async Task<SoakStack> CreateAsync()
    {
        var folder = new TempFolder();
        EnduranceCase.WriteTo(folder);
        var trips = Enumerable.Range(1, MostTrips).Select(trip => $"{trip * TripEveryMinutes},line-trip,1,,{RecloseAfterMinutes}\n");
        folder.Write("trips.csv", "minute,kind,target,size,duration_minutes\n" + string.Concat(trips));
        return new SoakStack(folder, await ComposeFile.ReadAsync(
            null,
            ("TDRC_CASES", folder.Path),
            ("TDRC_CASE", "/cases/triangle"),
            ("TDRC_START", TimeText.Format(EnduranceCase.Start)),
            ("TDRC_SPEED", $"{Speed}")));
    }

    /// <summary>Adds the witness to the lists that the gateway has exported.</summary>
    public void ListWitness(WitnessRtu witness)
    {
        var links = File.ReadAllLines(Compose.Translate(ServiceNames.Gateway, "/lists/links.csv"));
        _folder.Write("links.csv", $"{links[0]},time_tags\n{links[1]},\n{witness.LinkRow}");
        _folder.Write("points.csv", File.ReadAllText(Compose.Translate(ServiceNames.Gateway, "/lists/points.csv")) + WitnessRtu.PointRows);
    }

    public Task KillAsync(string part) => part switch
    {
        ServiceNames.Broker => Compose.Mosquitto.KillAsync(),
        ServiceNames.Database => Compose.Postgres.KillAsync(),
        _ => Compose[part].KillAsync(),
    };

    public Task StartAsync(string part) => part switch
    {
        ServiceNames.Broker => Compose.Mosquitto.RestartAsync(),
        ServiceNames.Database => Compose.Postgres.RestartAsync(),
        _ => Compose.StartAsync(
            part,
            ("TDRC_GATEWAY__RTUS", "1"),
            ("TDRC_GATEWAY__SCENARIO", _folder.Combine("trips.csv")),
            ("TDRC_FEP__POINTLIST", _folder.Combine("points.csv")),
            // A process lives for a minute or so, which is too short for optimised code to pay.
            ("DOTNET_TieredCompilation", "1"),
            ("DOTNET_TC_CallCountThreshold", "1000"),
            ("DOTNET_TieredPGO", "0")),
    };

    public async ValueTask DisposeAsync()
    {
        await Compose.DisposeAsync();
        _folder.Dispose();
    }
}
