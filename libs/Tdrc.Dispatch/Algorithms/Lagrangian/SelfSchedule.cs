namespace Tdrc.Dispatch;

/// <summary>
/// What a unit would do by itself at given prices: the shortest path through its runs and pauses, by dynamic programming. Each leads from
/// its first period to the one after its last.
/// </summary>
internal sealed class SelfSchedule
{
    private readonly UnitCosts _costs;
    private readonly UnitLimits _limits;
    private readonly RunDispatch _dispatch;
    private readonly double[][] _runs;
    private readonly int _periods;

    /// <summary>By period, the next one in which the unit is held on.</summary>
    private readonly int[] _nextHeldOn;

    /// <summary>By period, the least cost from there on, if a run begins there, and if a pause does.</summary>
    private readonly Leg[] _fromRun;
    private readonly Leg[] _fromPause;

    /// <param name="held">By period. It must include what the unit's limits hold.</param>
    public SelfSchedule(UnitCosts costs, UnitValues prices, Commitment[] held)
    {
        _costs = costs;
        _limits = costs.Limits;
        _periods = held.Length;
        _dispatch = new RunDispatch(costs, prices);
        _runs = _dispatch.Costs(held);
        _nextHeldOn = new int[_periods + 1];
        _fromRun = new Leg[_periods + 1];
        _fromPause = new Leg[_periods + 1];
        _nextHeldOn[_periods] = _periods;
        for (var t = _periods - 1; t >= 0; t--)
        {
            _nextHeldOn[t] = held[t] == Commitment.On ? t : _nextHeldOn[t + 1];
            _fromRun[t] = BestRun(t);
            _fromPause[t] = BestPause(t);
        }

        // The state from before the horizon may also end at once.
        var (stays, changes) = InitiallyOn ? (_fromRun, _fromPause) : (_fromPause, _fromRun);
        if (ChangeAtOnce + changes[0].Cost < stays[0].Cost)
        {
            stays[0] = new Leg(ChangeAtOnce + changes[0].Cost, End: 0);
        }

        NetCost = stays[0].Cost;
    }

    /// <summary>Costs less earnings. Infinite if the unit has no schedule.</summary>
    public double NetCost { get; }

    private bool InitiallyOn => _limits.Unit.InitiallyOn;

    private double ChangeAtOnce => InitiallyOn ? _limits.Unit.ShutdownCost : _costs.FirstStart[0];

    public UnitValues Plan()
    {
        var plan = UnitValues.Zero(_periods);
        for (var (t, isOn) = (0, InitiallyOn); t < _periods; isOn = !isOn)
        {
            var end = (isOn ? _fromRun : _fromPause)[t].End;
            if (isOn && end > t)
            {
                _dispatch.Fill(plan, t, end);
            }

            t = end;
        }

        return plan;
    }

    /// <summary>By period, how much the net cost rises at least if the unit must be on there, and if it must be off.</summary>
    public (double[] IfOn, double[] IfOff) Losses()
    {
        double[] Unreached() => Arrays.Of(_periods + 1, _ => double.PositiveInfinity);
        var (toRun, toPause) = (Unreached(), Unreached());
        (toRun[0], toPause[0]) = InitiallyOn ? (0.0, ChangeAtOnce) : (ChangeAtOnce, 0.0);
        var (ifOn, ifOff) = (Unreached(), Unreached());
        for (var first = 0; first < _periods; first++)
        {
            // Whatever ends later covers this period too.
            var (bestRun, bestPause) = (double.PositiveInfinity, double.PositiveInfinity);
            for (var end = _periods; end > first; end--)
            {
                var (run, pause) = (toRun[first] + Run(first, end), toPause[first] + Pause(first, end));
                toPause[end] = Math.Min(toPause[end], run);
                toRun[end] = Math.Min(toRun[end], pause);
                bestRun = Math.Min(bestRun, run + _fromPause[end].Cost);
                bestPause = Math.Min(bestPause, pause + _fromRun[end].Cost);
                ifOn[end - 1] = Math.Min(ifOn[end - 1], bestRun - NetCost);
                ifOff[end - 1] = Math.Min(ifOff[end - 1], bestPause - NetCost);
            }
        }

        return (ifOn[..^1], ifOff[..^1]);
    }

    private Leg BestRun(int first)
    {
        var best = new Leg(double.PositiveInfinity, _periods);
        for (var end = _periods; end > first; end--)
        {
            if (Run(first, end) + _fromPause[end].Cost is var cost && cost < best.Cost)
            {
                best = new Leg(cost, end);
            }
        }

        return best;
    }

    private Leg BestPause(int first)
    {
        var best = new Leg(double.PositiveInfinity, _periods);
        for (var end = _nextHeldOn[first]; end > first; end--)
        {
            if (Pause(first, end) + _fromRun[end].Cost is var cost && cost < best.Cost)
            {
                best = new Leg(cost, end);
            }
        }

        return best;
    }

    /// <summary>With the stop that ends it. The limits hold the initial state for as long as its minimum time asks.</summary>
    private double Run(int first, int end)
    {
        if (end == _periods)
        {
            return _runs[first][end];
        }

        var mayStop = end - first >= _limits.MinUp || _limits.Trips[end] || (first == 0 && InitiallyOn);
        return mayStop ? _runs[first][end] + _limits.Unit.ShutdownCost : double.PositiveInfinity;
    }

    /// <summary>With the start that ends it.</summary>
    private double Pause(int first, int end)
    {
        if (end > _nextHeldOn[first])
        {
            return double.PositiveInfinity;
        }

        if (end == _periods)
        {
            return 0;
        }

        if (first == 0 && !InitiallyOn)
        {
            return _costs.FirstStart[end];
        }

        return end - first >= _limits.MinDown || _limits.IsOrderedOn[end] ? _costs.StartAfterPause[end - first] : double.PositiveInfinity;
    }

    /// <param name="Cost">Of this run or pause and all that follows.</param>
    private readonly record struct Leg(double Cost, int End);
}
