using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <summary>The EMS's answer to one state: an hour's schedule, and the orders that begin it.</summary>
/// <param name="Units">By unit, with the set points as they are ordered.</param>
/// <param name="ShedMw">By bus, as it is ordered.</param>
internal sealed record Redispatch(
    Operation Operation, IReadOnlyList<UnitOrder> Units, IReadOnlyList<double> ShedMw, IReadOnlyList<Order> Orders)
{
    public static readonly TimeSpan LookAhead = TimeSpan.FromHours(1);

    private const double Gap = 1e-3;

    /// <summary>With no plan in force, as before the first one, there is none to depart from.</summary>
    public bool HasPlan { get; init; }

    /// <summary>The units that are to depart from the plan, in words.</summary>
    public IReadOnlyList<string> Departures => !HasPlan ? [] :
    [
        .. Operation.Result.Schedule!.Units.Zip(Units).Where(unit => unit.Second.IsOffPlan)
            .Select(unit => $"{unit.First.Id} is to {(unit.First.On[^1] || unit.Second.Run == true ? "run" : "stop")}"),
    ];

    /// <summary>It depends on its arguments alone, and changes nothing.</summary>
    /// <exception cref="TimeoutException">The time limit came before any schedule.</exception>
    public static Redispatch Solve(
        NetworkAnalysis now, OperatingSettings settings, StudySettings study, Outlook outlook, Announcement? plan, CaseFlow solver,
        CancellationToken cancellation)
    {
        var flexibles = FlexibleCourses.OfLookAhead(now, outlook, plan);
        var problem = new OperatingProblem(now, settings, study, outlook, plan?.Commitment, pricesChanges: true, flexibles, solver);
        var options = new SolveOptions
        {
            Solver = settings.Solver,
            Gap = Gap,
            TimeLimit = TimeSpan.FromSeconds(settings.RedispatchTimeLimitSeconds),
            Threads = 1,
            Prices = settings.KeepsPrices,
        };
        var operation = problem.Solve(
            [.. Enumerable.Repeat(problem.Present, outlook.PeriodCount)], [0, outlook.PeriodCount - 1], options, cancellation);
        var schedule = operation.Result.Schedule ?? throw new TimeoutException("it ran out of time");

        // With no AC solution, the DC schedule is all there is.
        var target = operation.Checks[0] is { Flow.Converged: true } check ? check : operation.Checks[0]! with
        {
            UnitMw = [.. schedule.Units.Select(unit => unit.OutputMw[0])],
            WindMw = [.. schedule.Farms.Select(farm => farm.ScheduledMw[0])],
            FlexibleMw = [.. flexibles.Select(course => course.OfferIn(schedule, 0).ScheduledMw)],
            ShedMw = ShedIn(now, schedule),
        };
        var grid = now.Grid;
        UnitOrder[] units = [.. problem.Courses.Zip(schedule.Units, (course, unit) => course.OrderFor(unit)).Select((order, index) =>
            order.SetPointMw is null ? order
            : order with { SetPointMw = Math.Clamp(target.UnitMw[index], grid.Units[index].MinMw, grid.Units[index].MaxMw) })];
        double[] capMw = [.. grid.Farms.Select((farm, index) =>
            Operations.Orders.CapMw(farm, target.WindMw[index], operation.Problem.Outlook.ForecastMw[index][0]))];
        var relief = target.Flow.Converged
            && new Relief(problem, settings, units, capMw, target.FlexibleMw).Solve(target, cancellation) is { Flow.Converged: true } near
            ? near
            : target;

        var orders = new Orders(now);
        var shedMw = orders.WorthShedding(relief.ShedMw);
        var voltages = settings.VoltageControl ? orders.Voltages(relief.Flow, units) : [];
        Order[] all =
        [
            .. orders.Shedding(shedMw), .. orders.Caps(capMw), .. voltages,
            .. orders.Flexibles(target.FlexibleMw), .. orders.Units(units),
        ];
        return new Redispatch(operation, units, shedMw, all) { HasPlan = plan is not null };
    }

    /// <summary>What the decision has had to give up.</summary>
    public IEnumerable<Condition> LastResorts()
    {
        if (Departures is { Count: > 0 } departures)
        {
            yield return Condition.Warning("off-plan", $"The next hour needs other units than the plan's: {Condition.Some(departures)}.");
        }

        if (ShedMw.Sum() is > 0 and var shedMw)
        {
            yield return Condition.Urgent("shedding", Invariant($"{shedMw:F1} MW of load is shed as a last resort."));
        }

        if (Operation.Broken(0).FirstOrDefault(broken => broken.Kind is ViolationKind.BandLow or ViolationKind.ReserveUp) is { } shortfall)
        {
            yield return Condition.Warning("reserve", $"Upward reserve is short: {shortfall.Description}");
        }

        if (Operation.Broken(0).FirstOrDefault(broken => broken.Kind == ViolationKind.Surplus) is { } surplus)
        {
            yield return Condition.Urgent("surplus", $"The units cannot back down far enough: {surplus.Description}");
        }
    }

    private static double[] ShedIn(NetworkAnalysis now, Schedule schedule)
    {
        var shed = schedule.Violations.Where(broken => broken is { Kind: ViolationKind.Shed, Scenario: null, Period: 0 })
            .ToLookup(broken => broken.Bus, broken => broken.Mw);
        return [.. now.Grid.Network.Buses.Select((bus, index) => now.State.Buses[index].IsHeld ? 0 : shed[bus.Id].Sum())];
    }
}
