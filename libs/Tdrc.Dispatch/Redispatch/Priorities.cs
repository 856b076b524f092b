using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>
/// The price of all that operations can give up, in the order in which it goes. They are for a fleet whose dearest energy costs up to
/// 100 a MWh, and grow in step with a dearer one.
/// </summary>
internal sealed class Priorities(IReadOnlyList<Unit> units)
{
    private readonly double _scale =
        units.Where(unit => unit.MaxMw > 0).Select(unit => unit.RunningCostPerHour(unit.MaxMw) / unit.MaxMw / 100).Append(1).Max();

    /// <summary>For each MW of a unit's size and each hour in which it is on or off against what was announced.</summary>
    public double ChangePerMwh => 0.3 * _scale;

    /// <summary>Stands for the value of a store's energy, where that is less, in the cost of leaving its planned level.</summary>
    public double LeastStoredPerMwh => 20 * _scale;

    /// <summary>For output that takes a unit's scheduled reserve, or leaves its next scheduled output out of reach.</summary>
    public double OffSchedulePerMwh => 30 * _scale;

    /// <summary>For the size, and again for the output, of a unit that runs on though its stop is due within the hour.</summary>
    public double LateStopPerMwh => 40 * _scale;

    /// <summary>
    /// As <see cref="ChangePerMwh"/>, for any other change with less than an hour's notice. It is more than any saving in fuel.
    /// </summary>
    public double ShortNoticePerMwh => 150 * _scale;

    /// <summary>For each Mvar in the margin of a unit's reactive range.</summary>
    public double MvarMarginPerHour => 100 * _scale;

    /// <summary>For energy that a store lacks at a plan's end. It is more than any fuel, and less than reserve.</summary>
    public double FinalEnergyPerMwh => 180 * _scale;

    public double DownReservePerMwh => 200 * _scale;

    public double UpReservePerMwh => 1_000 * _scale;

    /// <summary>For each 0.001 pu in a bus's margin.</summary>
    public double VoltageMarginPerHour => 1_000 * _scale;

    /// <summary>
    /// For flow in a branch's margin. At a higher price, distant units move a hundred MW for each MW of it when the near ones cannot.
    /// </summary>
    public double MarginPerMwh => 1_200 * _scale;

    /// <summary>For each 0.001 pu just inside a bus's limits.</summary>
    public double VoltageGuardPerHour => 20_000 * _scale;

    /// <summary>For flow just below a rating. It is worth a start, but no load.</summary>
    public double GuardPerMwh => 50_000 * _scale;

    /// <summary>For load that is shed, and for output that has nowhere to go.</summary>
    public double ShedPerMwh => 100_000 * _scale;

    /// <summary>For each 0.001 pu at a bus's limits.</summary>
    public double VoltagePerHour => 3 * ShedPerMwh;

    /// <summary>For flow beyond a rating. So load is shed for it wherever a MW takes 0.1 MW off the branch.</summary>
    public double OverloadPerMwh => 10 * ShedPerMwh;

    /// <summary>For power that is neither there nor can be shed, so that frequency must give.</summary>
    public double ImbalancePerMwh => 2 * OverloadPerMwh;

    /// <param name="beyondMarginPerMwh">For flow beyond <see cref="DispatchProblem.MarginMw"/>.</param>
    public ElasticPrices Elastic(double beyondMarginPerMwh) => new()
    {
        FinalEnergyPerMwh = FinalEnergyPerMwh,
        DownShortfallPerMwh = DownReservePerMwh,
        ShortfallPerMwh = UpReservePerMwh,
        OverloadPerMwh = MarginPerMwh,
        BeyondMarginPerMwh = beyondMarginPerMwh - MarginPerMwh,
        ShedPerMwh = ShedPerMwh,
        SurplusPerMwh = ShedPerMwh,
    };
}
