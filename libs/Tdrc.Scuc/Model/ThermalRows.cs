using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>
/// One thermal unit, with the feasible set of UnitCommitment.jl's default formulation. Some rows are tighter in the LP relaxation.
/// Arrays of columns are by period.
/// </summary>
internal sealed class ThermalRows
{
    private readonly LinearModel _model;
    private readonly ThermalUnit _unit;
    private readonly int _periods;
    private readonly int[] _start;
    private readonly int[] _stop;

    public ThermalRows(LinearModel model, ThermalUnit unit)
    {
        _model = model;
        _unit = unit;
        _periods = unit.Curves.Count;
        On = Columns(t => model.AddColumn(0, 1, unit.Curves[t][0].CostPerHour, isInteger: true));
        _start = Columns(_ => model.AddColumn(0, 1, unit.Startups[^1].Cost));
        _stop = Columns(_ => model.AddColumn(0, 1));
        Output = Columns(t => model.AddColumn(0, unit.MaxMw(t)));
        Reserves = unit.Eligibility.ToDictionary(
            reserve => reserve.Key, reserve => Columns(t => model.AddColumn(0, reserve.Value[t] ? RangeMw(t) : 0)));
        StartupColumns.AddRange(_start);
        ProductionColumns.AddRange(On);
        for (var t = 0; t < _periods; t++)
        {
            AddState(t);
            AddStartupDiscounts(t);
            AddCostPieces(t);
            AddOutputLimits(t);
            AddRamps(t);
        }
    }

    public int[] On { get; }

    public int[] Output { get; }

    public Dictionary<int, int[]> Reserves { get; }

    public List<int> ProductionColumns { get; } = [];

    public List<int> StartupColumns { get; } = [];

    private bool WasOn => _unit.InitialPeriods > 0;

    private int[] Columns(Func<int, int> add) => [.. Enumerable.Range(0, _periods).Select(add)];

    private double RangeMw(int t) => _unit.MaxMw(t) - _unit.MinMw(t);

    private Term[] Above(int t, double sign = 1) => [(Output[t], sign), (On[t], -sign * _unit.MinMw(t))];

    private Term[] Held(int t) => [.. Reserves.Values.Select(columns => new Term(columns[t], 1))];

    private int NextStop(int t) => t + 1 < _periods ? _stop[t + 1] : LinearModel.Absent;

    private void AddState(int t)
    {
        IEnumerable<Term> Last(int[] columns, int count) =>
            columns[Math.Max(0, t + 1 - Math.Max(1, count))..(t + 1)].Select(column => new Term(column, 1));

        _model.AddEqual(t == 0 && WasOn ? 1 : 0, (On[t], 1), (t > 0 ? On[t - 1] : LinearModel.Absent, -1), (_start[t], -1), (_stop[t], 1));
        _model.AddAtMost(0, [.. Last(_start, _unit.MinUp), (On[t], -1)]);
        _model.AddAtMost(1, [.. Last(_stop, _unit.MinDown), (On[t], 1)]);
        if (_unit.FixedOn[t] is { } isOn)
        {
            _model.SetBounds(On[t], isOn ? 1 : 0, isOn ? 1 : 0);
        }

        var isHeld = WasOn
            ? t < _unit.MinUp - _unit.InitialPeriods || (t == 0 && _unit.InitialMw > _unit.ShutdownMw)
            : t < _unit.MinDown + _unit.InitialPeriods;
        if (isHeld)
        {
            _model.SetBounds(WasOn ? _stop[t] : _start[t], 0, 0);
        }
    }

    /// <summary>A start pays the dearest category, less what a stop at the right distance before it saves.</summary>
    private void AddStartupDiscounts(int t)
    {
        List<Term> discounts = [];
        foreach (var (category, next) in _unit.Startups.Zip(_unit.Startups.Skip(1)))
        {
            var (first, last) = (t - next.Delay + 1, t - category.Delay);
            var column = _model.AddColumn(0, 1, category.Cost - _unit.Startups[^1].Cost);
            StartupColumns.Add(column);
            discounts.Add((column, 1));
            if (WasOn || _unit.InitialPeriods < first || _unit.InitialPeriods > last)
            {
                var stops = last < 0 ? [] : _stop[Math.Max(0, first)..(last + 1)];
                _model.AddAtMost(0, [(column, 1), .. stops.Select(stop => new Term(stop, -1))]);
            }
        }

        if (discounts.Count > 0)
        {
            _model.AddAtMost(0, [.. discounts, (_start[t], -1)]);
        }
    }

    /// <summary>The pieces fill in order, so those above the start-up or shut-down limit stay empty at a start or before a stop.</summary>
    private void AddCostPieces(int t)
    {
        List<Term> pieces = [];
        foreach (var (from, to) in _unit.Curves[t].Zip(_unit.Curves[t].Skip(1)))
        {
            var widthMw = to.Mw - from.Mw;
            var piece = _model.AddColumn(0, widthMw, (to.CostPerHour - from.CostPerHour) / widthMw);
            ProductionColumns.Add(piece);
            pieces.Add((piece, -1));
            var atStartMw = Math.Clamp(to.Mw - _unit.StartupMw, 0, widthMw);
            var atStopMw = Math.Clamp(to.Mw - _unit.ShutdownMw, 0, widthMw);

            // A unit that may run for one period can start and stop around the same one.
            var sharedMw = _unit.MinUp > 1 ? 0 : Math.Min(atStartMw, atStopMw);
            _model.AddAtMost(0, (piece, 1), (On[t], -widthMw), (_start[t], atStartMw), (NextStop(t), atStopMw - sharedMw));
            if (sharedMw > 0)
            {
                _model.AddAtMost(0, (piece, 1), (On[t], -widthMw), (_start[t], atStartMw - sharedMw), (NextStop(t), atStopMw));
            }
        }

        _model.AddEqual(0, [.. Above(t), .. pieces]);
    }

    private void AddOutputLimits(int t)
    {
        var maxMw = _unit.MaxMw(t);
        _model.AddAtMost(0, [(Output[t], 1), .. Held(t), (On[t], -maxMw), (_start[t], Math.Max(0, maxMw - _unit.StartupMw))]);

        // Above the least output, the cost pieces keep the shut-down limit.
        if (_unit.ShutdownMw < _unit.MinMw(t) && t + 1 < _periods)
        {
            _model.SetBounds(_stop[t + 1], 0, 0);
        }
    }

    /// <summary>Reserve counts against both ramps. Ramps are on output above the minimum, except where the minimum changes.</summary>
    private void AddRamps(int t)
    {
        var (upMw, downMw) = (_unit.RampUpMw, _unit.RampDownMw);
        if (t == 0)
        {
            if (WasOn)
            {
                _model.AddAtMost(_unit.InitialMw - _unit.MinMw(0) + upMw, [.. Above(0), .. Held(0)]);
                _model.AddAtLeast(_unit.InitialMw - _unit.MinMw(0) - downMw, Above(0));
            }

            return;
        }

        if (Math.Abs(_unit.MinMw(t) - _unit.MinMw(t - 1)) >= 1e-7)
        {
            var mostMw = Math.Max(_unit.MaxMw(t), _unit.MaxMw(t - 1));
            double Finite(double mw) => Math.Min(mw, mostMw);
            _model.AddAtMost(
                0, [(Output[t], 1), .. Held(t), (Output[t - 1], -1), (On[t - 1], -Finite(upMw)), (_start[t], -Finite(_unit.StartupMw))]);
            _model.AddAtMost(
                0, [(Output[t - 1], 1), .. Held(t - 1), (Output[t], -1), (On[t], -Finite(downMw)), (_stop[t], -Finite(_unit.ShutdownMw))]);
            return;
        }

        if (upMw < RangeMw(t))
        {
            var lessAtStartMw = Math.Max(0, upMw - (_unit.StartupMw - _unit.MinMw(t)));
            _model.AddAtMost(0, [.. Above(t), .. Held(t), .. Above(t - 1, -1), (On[t], -upMw), (_start[t], lessAtStartMw)]);
        }

        if (downMw < RangeMw(t - 1))
        {
            _model.AddAtMost(0, [.. Above(t - 1), .. Held(t - 1), .. Above(t, -1), (On[t - 1], -downMw)]);
        }
    }
}
