namespace Tdrc.Dispatch;

/// <summary>
/// A unit's best output and reserve at given prices, over a run from a start to a stop. Going forwards, the least cost so far is a convex
/// curve of the present output, so ramps are kept exactly.
/// </summary>
internal sealed class RunDispatch
{
    private readonly UnitCosts _costs;
    private readonly UnitLimits _limits;
    private readonly UnitValues _prices;
    private readonly int _periods;
    private readonly double _rangeMw;

    /// <summary>By period, the cost less all earnings but those of upward reserve.</summary>
    private readonly ConvexCurve[] _net;

    /// <summary>With those too, within a run and at its end.</summary>
    private readonly ConvexCurve[] _middle;
    private readonly ConvexCurve[] _last;

    public RunDispatch(UnitCosts costs, UnitValues prices)
    {
        _costs = costs;
        _limits = costs.Limits;
        _prices = prices;
        _periods = prices.On.Length;
        _rangeMw = Math.Max(_limits.MaxMw.Max(), _limits.Unit.InitialMw ?? 0) + 1;
        _net = new ConvexCurve[_periods];
        _middle = new ConvexCurve[_periods];
        _last = new ConvexCurve[_periods];
        for (var t = 0; t < _periods; t++)
        {
            var (minMw, maxMw) = (_limits.MinMw[t], _limits.MaxMw[t]);
            _net[t] = costs.Running[t].Tilted(-prices.On[t], -prices.Output[t]);
            if (DownMargin(t) > 0)
            {
                _net[t] = _net[t].Plus(ConvexCurve.Earning(minMw, maxMw, DownMargin(t), _limits.ReserveDownMw(t), -minMw, 1));
            }

            _middle[t] = Stage(t, starts: false, stops: false, IsReserveRamped(t));
            _last[t] = StopBinds(t) ? Stage(t, starts: false, stops: true, IsReserveRamped(t)) : _middle[t];
        }
    }

    /// <summary>By a run's first period, then the period after its last. A run through a period that is held off costs infinity.</summary>
    public double[][] Costs(Commitment[] held)
    {
        var costs = new double[_periods][];

        // Runs soon forget how they began. From there on, one costs a constant more than the last that was worked out.
        var known = new (ConvexCurve Curve, int First)?[_periods];
        for (var first = 0; first < _periods; first++)
        {
            var run = costs[first] = new double[_periods + 1];
            Array.Fill(run, double.PositiveInfinity);
            var curve = ConvexCurve.Empty;
            for (var t = first; t < _periods && held[t] != Commitment.Off; t++)
            {
                var before = curve;
                curve = Step(before, first, t, stops: false);
                run[t + 1] = (StopBinds(t) ? Step(before, first, t, stops: true) : curve).Lowest.Cost;
                if (known[t] is { } earlier && curve.HeightAbove(earlier.Curve) is { } height)
                {
                    for (var end = t + 2; end <= _periods; end++)
                    {
                        run[end] = costs[earlier.First][end] + height;
                    }

                    break;
                }

                known[t] = (curve, first);
            }
        }

        return costs;
    }

    /// <summary>Writes one run's best decisions into a plan.</summary>
    public void Fill(UnitValues plan, int first, int end)
    {
        bool Stops(int t) => t == end - 1 && StopBinds(t);
        var curves = new ConvexCurve[end];
        for (var t = first; t < end; t++)
        {
            curves[t] = Step(t == first ? ConvexCurve.Empty : curves[t - 1], first, t, Stops(t));
        }

        plan.Output[end - 1] = curves[end - 1].Lowest.Mw;
        for (var t = end - 1; t > first; t--)
        {
            var bestMw = WithRampedReserve(curves[t - 1], t, Stops(t)).Lowest.Mw;
            plan.Output[t - 1] = Math.Clamp(bestMw, plan.Output[t] - _limits.RampUpMw[t], plan.Output[t] + _limits.RampDownMw[t]);
        }

        for (var t = first; t < end; t++)
        {
            var topMw = TopMw(t, t == first && IsStart(first), Stops(t));
            if (IsReserveRamped(t) && (t == first ? InitialMw(first) : plan.Output[t - 1]) is { } beforeMw)
            {
                topMw = Math.Min(topMw, beforeMw + _limits.RampUpMw[t]);
            }

            plan.On[t] = 1;
            plan.Up[t] = UpMargin(t) > 0 ? Math.Min(_limits.ReserveUpMw(t), topMw - plan.Output[t]) : 0;
            plan.Down[t] = DownMargin(t) > 0 ? Math.Min(_limits.ReserveDownMw(t), plan.Output[t] - _limits.MinMw[t]) : 0;
        }
    }

    private double UpMargin(int t) => Math.Max(0, _prices.Up[t] - _costs.ReserveUpPerMw);

    private double DownMargin(int t) => Math.Max(0, _prices.Down[t] - _costs.ReserveDownPerMw);

    private bool IsStart(int first) => first > 0 || !_limits.Unit.InitiallyOn;

    private double? InitialMw(int first) => IsStart(first) ? null : _limits.Unit.InitialMw;

    private bool StopBinds(int t) => t + 1 < _periods && _limits.StopMw[t + 1] < _limits.MaxMw[t];

    /// <summary>
    /// Whether upward reserve is what the ramp leaves. With a limit of its own too, it would tie two periods' outputs in a way that one
    /// curve cannot hold. The ramp is then left out of it, which can only lower the cost, so bounds stay true.
    /// </summary>
    private bool IsReserveRamped(int t) =>
        _limits.ReserveWithinRamps && UpMargin(t) > 0 && _limits.ReserveUpMw(t) >= _limits.MaxMw[t] - _limits.MinMw[t];

    /// <summary>The most output and upward reserve together.</summary>
    private double TopMw(int t, bool starts, bool stops) =>
        Math.Min(_limits.MaxMw[t], Math.Min(starts ? _limits.StartTopMw(t) : _rangeMw, stops ? _limits.StopTopMw(t + 1) : _rangeMw));

    /// <summary>The least cost of the run up to and with period <paramref name="t"/>, by the output there.</summary>
    private ConvexCurve Step(ConvexCurve before, int first, int t, bool stops)
    {
        if (t == first)
        {
            if (InitialMw(first) is not { } initialMw)
            {
                return Stage(t, IsStart(first), stops, isRamped: false);
            }

            before = new ConvexCurve([new Knot(initialMw, 0)]);
        }

        return WithRampedReserve(before, t, stops)
            .Ramped(Math.Min(_limits.RampUpMw[t], _rangeMw), Math.Min(_limits.RampDownMw[t], _rangeMw))
            .Plus(stops ? _last[t] : _middle[t]);
    }

    // Ramped reserve is min(top, output before + ramp) - output. This adds its first term, and the stage has the second.
    private ConvexCurve WithRampedReserve(ConvexCurve before, int t, bool stops) => before.IsEmpty || !IsReserveRamped(t)
        ? before
        : before.Plus(ConvexCurve.Earning(before.LeastMw, before.MostMw, UpMargin(t), TopMw(t, false, stops), _limits.RampUpMw[t], 1));

    /// <summary>The net cost of one period, by its output.</summary>
    private ConvexCurve Stage(int t, bool starts, bool stops, bool isRamped)
    {
        var minMw = _limits.MinMw[t];
        var mostMw = Math.Min(starts ? _limits.StartMw[t] : _rangeMw, stops ? _limits.StopMw[t + 1] : _rangeMw);
        mostMw = Math.Min(mostMw, _limits.MaxMw[t]);
        var topMw = isRamped ? 0 : TopMw(t, starts, stops);
        return _net[t].Plus(ConvexCurve.Earning(minMw, mostMw, UpMargin(t), _limits.ReserveUpMw(t), topMw, -1));
    }
}
