using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Scuc;

/// <summary>One side of a line's limit in one period: the normal one, or the emergency one after the loss of another line.</summary>
/// <param name="Sign">1 for flow from its source to its target, and -1 for the other way.</param>
internal readonly record struct FlowLimit(int Line, int Period, int Sign, int? LostLine);

/// <param name="ExcessMw">Negative where there is room.</param>
internal readonly record struct Loading(FlowLimit Limit, double ExcessMw);

/// <summary>An instance's DC network: its islands, its flows, and the search for each line's worst contingency.</summary>
internal sealed class LineGrid
{
    private readonly ScucInstance _instance;
    private readonly DcModel? _dc;
    private readonly int[] _outages;
    private readonly int[] _monitored;

    public LineGrid(ScucInstance instance)
    {
        _instance = instance;
        _dc = instance.Lines.Count == 0 ? null : new DcModel(new Network(
            1,
            [.. instance.Buses.Select((_, bus) => new Bus(bus, BusType.Load))],
            [.. instance.Lines.Select(line => new Branch(line.From, line.To, 0, 1 / line.Susceptance))],
            []));
        IslandOf = [.. instance.Buses.Select((_, bus) => _dc?.Islands.IslandOf(bus) ?? 0)];
        Unsecured = [.. instance.Contingencies.Where(line => _dc!.Islands.Splits(line))];
        _monitored = [.. Enumerable.Range(0, instance.Lines.Count)
            .Where(line => instance.Lines[line].EmergencyLimitMw.Any(double.IsFinite))];
        _outages = _monitored.Length == 0 ? [] : [.. instance.Contingencies.Except(Unsecured)];
    }

    /// <summary>By bus.</summary>
    public int[] IslandOf { get; }

    /// <summary>The contingencies that split the grid.</summary>
    public int[] Unsecured { get; }

    /// <param name="injectionMw">By period, then bus.</param>
    /// <returns>By line, then period.</returns>
    public double[][] FlowsMw(double[][] injectionMw)
    {
        var byPeriod = Array.ConvertAll(injectionMw, mw => _dc?.FlowsMw(mw) ?? []);
        return [.. _instance.Lines.Select((_, line) => Array.ConvertAll(byPeriod, flows => flows[line]))];
    }

    /// <summary>By line, then period: the limit that the flow comes nearest to, or passes most.</summary>
    public Loading[][] Worst(double[][] flowMw)
    {
        Loading[][] worst = [.. flowMw.Select((periods, line) => periods.Select((mw, t) =>
            new Loading(new FlowLimit(line, t, mw < 0 ? -1 : 1, null), Math.Abs(mw) - _instance.Lines[line].NormalLimitMw[t])).ToArray())];
        double[][] emergencyMw = [.. _instance.Lines.Select(line => line.EmergencyLimitMw.ToArray())];
        foreach (var lost in _outages)
        {
            var factors = _dc!.OutageFactors(lost);
            foreach (var line in _monitored)
            {
                for (var t = 0; t < _instance.PeriodCount; t++)
                {
                    var mw = flowMw[line][t] + (factors[line] * flowMw[lost][t]);
                    var excessMw = Math.Abs(mw) - emergencyMw[line][t];
                    if (excessMw > worst[line][t].ExcessMw)
                    {
                        worst[line][t] = new Loading(new FlowLimit(line, t, mw < 0 ? -1 : 1, lost), excessMw);
                    }
                }
            }
        }

        return worst;
    }

    public double LimitMw(FlowLimit limit) =>
        (limit.LostLine is null ? _instance.Lines[limit.Line].NormalLimitMw : _instance.Lines[limit.Line].EmergencyLimitMw)[limit.Period];

    /// <summary>By bus, the flow towards the limit for each MW injected there.</summary>
    public double[] Factors(FlowLimit limit)
    {
        var own = _dc!.ShiftFactors(limit.Line);
        if (limit.LostLine is not { } lost)
        {
            return [.. own.Select(factor => limit.Sign * factor)];
        }

        var share = _dc.OutageFactors(lost)[limit.Line];
        return [.. own.Zip(_dc.ShiftFactors(lost), (factor, other) => limit.Sign * (factor + (share * other)))];
    }
}
