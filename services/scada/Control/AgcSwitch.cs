using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Control;

/// <summary>
/// Keeps manual units and stores off secondary control, and all others on it. It compares each one's report with its mode, and so also
/// mends what a dead link, a restart or a do-not-operate tag has held up.
/// </summary>
internal sealed class AgcSwitch(
    GridCase grid, PointTable points, Restrictions restrictions, Interlocks interlocks, CommandSender sender, Clocks clocks)
    : BackgroundService
{
    public const string Issuer = ServiceNames.Scada;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Wall time, before a unit that has not obeyed gets the same command again.</summary>
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, (double Value, long SentAt)> _lastByTag = [];

    private readonly string[] _elements = [.. grid.Plants.Select(plant => plant.Element)];

    public static bool Owns(string tag) => tag.Split('.') is [var kind, _, .., Quantity.Agc] && Plant.Kinds.Contains(kind);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(CheckInterval, clocks.Wall);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            List<Command> commands = [.. _elements.Select(CommandFor).OfType<Command>()];
            commands.ForEach(command => _lastByTag[command.Tag] = (command.Value, clocks.Wall.GetTimestamp()));
            if (commands.Count > 0)
            {
                // A failure shows in the command log, and in a unit that still disagrees with its mode.
                await ((Task)sender.SendAsync(Issuer, commands, stoppingToken)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private Command? CommandFor(string element)
    {
        var tag = $"{element}.{Quantity.Agc}";
        var wanted = restrictions.Of(element).IsManual ? 0 : 1;
        var disagrees = points.GoodValue($"{element}.{Quantity.AgcState}") is { } state && state != wanted;
        var wasJustSent = _lastByTag.TryGetValue(tag, out var last)
            && last.Value == wanted && clocks.Wall.GetElapsedTime(last.SentAt) < RetryDelay;
        var isDue = disagrees && !wasJustSent;
        return isDue && interlocks.Check(tag, wanted, Issuer) is null ? new Command { Tag = tag, Value = wanted } : null;
    }
}
