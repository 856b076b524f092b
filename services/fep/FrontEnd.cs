using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Hosting;

namespace Tdrc.Fep;

/// <summary>Reads the lists and runs each link that this FEP serves.</summary>
internal sealed partial class FrontEnd(LinkServices services, PlatformSettings platform, ILogger<FrontEnd> log) : BackgroundService
{
    private readonly List<FieldLink> _links = [];

    public IReadOnlyList<FieldLink> Links => _links;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        var pointList = services.Settings.PointList ?? Path.Combine(platform.Data, ServiceNames.Gateway, "points.csv");
        var linkList = services.Settings.LinkList ?? Path.Combine(Path.GetDirectoryName(pointList) ?? "", "links.csv");
        await WaitForAsync(pointList, cancellationToken);
        await WaitForAsync(linkList, cancellationToken);
        var lists = EquipmentLists.Read(linkList, pointList, services.Identity.Folder, areOutside: false);
        if (platform is { OutsideLinks: { Length: > 0 } outsideLinks, OutsidePoints: { } outsidePoints })
        {
            var outside = EquipmentLists.Read(outsideLinks, outsidePoints, services.Identity.Folder, areOutside: true);
            lists = outside.LaidOver(lists, outsideLinks);
        }

        var points = lists.Points.ToLookup(point => point.Link);
        var served = Served(lists.Links, linkList);

        // A link's spool and its journal each hold a thread while the disk flushes, and must not make a command wait for one.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + (2 * served.Count)), ports);
        served.ForEach(definition => _links.Add(new FieldLink(definition, [.. points[definition.Name]], served.Count, services)));
        await base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _links.ForEach(link => link.Dispose());
        _links.Clear();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Together.RunAsync(stoppingToken, _links.Select(link => (Func<CancellationToken, Task>)link.RunAsync));

    private List<LinkDefinition> Served(IReadOnlyList<LinkDefinition> definitions, string linkList)
    {
        var names = services.Settings.Links.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);
        return names.Except(definitions.Select(link => link.Name)).FirstOrDefault() is { } unknown
            ? throw new InputException("setting Fep:Links", "", $"{linkList} has no link '{unknown}'.")
            : [.. definitions.Where(link => names.Length == 0 || names.Contains(link.Name))];
    }

    private async Task WaitForAsync(string path, CancellationToken cancellation)
    {
        if (!File.Exists(path))
        {
            LogWaiting(path);
        }

        var retry = new Retry(TimeSpan.FromMilliseconds(200), services.Wall)
        {
            GiveUpAfter = TimeSpan.FromSeconds(services.Settings.ListWaitSeconds),
        };
        await retry.UntilAsync(_ => Task.FromResult(File.Exists(path)), cancellation);
    }

    [LoggerMessage(LogLevel.Information, "Waiting for {Path}")]
    private partial void LogWaiting(string path);
}
