using Tdrc.Cases;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Control;
using Tdrc.Scada.ControlRoom.Shell;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>The grid as it is now.</summary>
internal sealed class LiveLooks(GridCase grid, GridState state, Elements elements, AlarmList alarms, Restrictions restrictions) : ILooks
{
    private const double Heavy = 0.9;
    private const double TrifleMw = 0.5;

    /// <summary>Each element's most urgent alarm, or else its restriction.</summary>
    public IEnumerable<Flag> Flags => alarms.All
        .Where(alarm => alarm is { IsActive: true, IsAnnunciated: true, Tag: not null }).OrderBy(alarm => alarm.Priority)
        .Select(alarm => new Flag(Restrictions.ElementOf(alarm.Tag!), $"{(int)alarm.Priority}", $"p{(int)alarm.Priority}"))
        .Concat(restrictions.All.Select(each => new Flag(each.Element, each.DoNotOperate is null ? "M" : "T", "")))
        .DistinctBy(flag => flag.Element);

    public Look OfBranch(int number)
    {
        var branch = state.Branch(number);
        var title = elements.TitleOf(branch.Element);
        if (branch.Breaker.Value == 0)
        {
            var word = BreakerAlarms.HasTripped(alarms, number) ? "tripped" : "open";
            var label = branch.Breaker.IsDoubtful ? $"{word}?" : word;
            return new Look($"open {word} {StyleOf(branch.Breaker)}", label, "", $"{title}: {label}");
        }

        var loading = branch.Loading;
        var percent = branch.IsRated ? Words.Marked(loading, share => Words.Percent(share)) : "";
        var flow = $"{Words.Marked(branch.Mw, mw => Words.Number(Math.Abs(mw)))} MW";
        var style = loading.Believed > 1 ? "over" : "";
        return new Look($"{style} {StyleOf(branch.Mva)}", loading.Value > Heavy ? percent : "", flow, $"{title}: {flow} {percent}")
        {
            Weight = loading.Value ?? 0,
            Direction = branch.Mw.Believed switch { >= TrifleMw => 1, <= -TrifleMw => -1, _ => 0 },
        };
    }

    public Look OfBus(Bus bus)
    {
        var voltage = state.Read(Tags.BusVoltagePu(bus.Id));
        var text = bus.BaseKv > 0
            ? $"{Words.Marked(voltage, pu => Words.Number(pu * bus.BaseKv, 1))} kV"
            : $"{Words.Marked(voltage, pu => Words.Number(pu, 3))} pu";
        return new Look(StyleOf(voltage), $"{bus.Id}", text, $"Bus {bus.Id}: {text}");
    }

    public Look OfPlant(Plant plant)
    {
        var mw = state.Read($"{plant.Element}.p_mw");
        var code = plant.Kind == Plant.Unit ? state.StateOf(grid.Units[plant.Index]) : state.Read($"{plant.Element}.state");
        var style = ((UnitStateCode?)code.Value, mw.Value) switch
        {
            (UnitStateCode.Tripped, _) => "tripped",
            ({ } known, _) when plant.Kind == Plant.Unit => known.ToString().ToLowerInvariant(),
            (_, > TrifleMw) => "on",
            (_, < -TrifleMw) => "charging",
            _ => "off",
        };
        var output = $"{Words.Marked(mw, value => Words.Number(value))} MW";
        return new Look(
            $"{style} {StyleOf(plant.Kind == Plant.Unit ? code : mw)}",
            style == "tripped" ? $"{plant.Id} tripped" : "",
            $"{plant.Id} {output}",
            $"{plant.Title}: {style}, {output}");
    }

    private static string StyleOf(LiveValue value) => value.Trust == Trust.Good ? "" : "unsure";
}
