using System.Net;
using Tdrc.Iec104;

namespace Tdrc.Platform.Tests.Telecontrol;

/// <summary>An RTU that raises about 500 events and 500 measurands a second, and knows each of them.</summary>
internal sealed class BusyRtu : IAsyncDisposable
{
    public const string Link = "busy";

    private const int Points = 20;
    private const int MostScans = 25_000;

    private readonly CancellationTokenSource _stopping = new();
    private readonly List<(string Tag, long TimeMs, double Value)> _raised = [];
    private readonly Station _station;
    private readonly Task _raising;
    private volatile int _scans;

    public BusyRtu(DateTimeOffset start)
    {
        _station = new Station(1, Addresses.Select(ioa => new StationPoint(ioa, TypeOf(ioa))), [], TimeProvider.System);
        Server = new Iec104Server([_station], new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0) });
        _raising = RaiseAsync(start);
    }

    public Iec104Server Server { get; }

    public int Scans => _scans;

    /// <summary>Its rows of a point list, in the columns that the gateway exports.</summary>
    public static string PointList => string.Concat(Addresses.Select(ioa => $"{Link},1,{ioa},{(int)TypeOf(ioa)},{TagOf(ioa)},1,,\n"));

    private static IEnumerable<int> Addresses => Enumerable.Range(1, 2 * Points);

    /// <summary>A measurand whose value is the number of the scan.</summary>
    public static string ScanTag => TagOf(2 * Points);

    /// <returns>All that it has raised.</returns>
    public async Task<IReadOnlyList<(string Tag, long TimeMs, double Value)>> StopAsync()
    {
        await _stopping.CancelAsync();
        await _raising.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return _raised;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await Server.DisposeAsync();
    }

    private static TypeId TypeOf(int ioa) => ioa <= Points ? TypeId.TimedSinglePoint : TypeId.TimedShortFloat;

    private static string TagOf(int ioa) => ioa <= Points ? $"{Link}.status{ioa}" : $"{Link}.measurand{ioa}";

    private async Task RaiseAsync(DateTimeOffset start)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(40));
        while (_scans < MostScans && await timer.WaitForNextTickAsync(_stopping.Token))
        {
            var (scan, time) = (_scans + 1, start.AddMilliseconds(_scans));
            InformationObject[] values =
            [
                .. Addresses.Select(ioa => new InformationObject(ioa, ioa <= Points ? (scan + ioa) % 2 : scan, Time: time)),
            ];
            _station.Report(Cause.Spontaneous, values);
            _raised.AddRange(values.Select(item => (TagOf(item.Address), time.ToUnixTimeMilliseconds(), item.Value)));
            _scans = scan;
        }
    }
}
