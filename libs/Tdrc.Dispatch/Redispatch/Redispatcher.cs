namespace Tdrc.Dispatch;

/// <summary>
/// The day-ahead model over a short look-ahead, from the units' real state. It follows the plan's commitment, which makes it a linear
/// program, and escalates only as far as the grid needs: other units, then stops, then shedding for an overload.
/// </summary>
public static class Redispatcher
{
    /// <summary>A limit that is broken by less is not worth a start.</summary>
    private const double TrifleMw = 0.5;

    /// <summary>Load is shed for an overload only where a MW shed takes at least this much off the line.</summary>
    private const double LeastReliefMw = 0.1;

    /// <summary>An overload by more than this share of the rating does not wait until it is urgent.</summary>
    private const double HeavyShare = 0.05;

    private static readonly ElasticPrices Patient = new();
    private static readonly ElasticPrices Relieving = new() { BeyondMarginPerMwh = Patient.ShedPerMwh / LeastReliefMw };

    /// <summary>The time limit of <paramref name="options"/> holds for each of up to four solves.</summary>
    public static RedispatchResult Solve(RedispatchRequest request, SolveOptions options, CancellationToken cancellation)
    {
        var marginMw = request.Problem.MarginMw ?? new double[request.Problem.Network.Branches.Count];
        request = request with { Problem = request.Problem with { MarginMw = marginMw } };
        UnitCourse[] courses = [.. request.Units.Select((_, index) => UnitCourse.Following(request, index))];
        var best = Follow(courses, Patient);
        if (best.Result.Schedule is { } planned && Recommit(request, courses, planned, options, cancellation) is { } revised
            && Follow(revised, Patient) is { Result.Schedule: not null } recommitted)
        {
            (courses, best) = (revised, recommitted);
        }

        if (best.Result.Schedule is not { } schedule)
        {
            return best;
        }

        var heavy = Overloaded(request, schedule, 0, HeavyShare);
        if (request.IsReliefUrgent ? Overloaded(request, schedule, 0).Count > 0
            : heavy.Count > 0 && Overloaded(request, schedule, 1, HeavyShare).Count > 0)
        {
            // Where shedding carries a branch, it must leave room for the load to move, or the branch would hover at its rating.
            double[] keptMw = [.. marginMw.Select((mw, branch) => heavy.Contains(branch) ? 0 : mw)];
            request = request with { Problem = request.Problem with { MarginMw = keptMw } };
            best = Follow(courses, Relieving) is { Result.Schedule: not null } relieved ? relieved with { IsRelief = true } : best;
        }

        return best with { LacksPower = schedule.Violations.Any(violation => violation is { Kind: ViolationKind.Shed, Period: 0 }) };

        RedispatchResult Follow(UnitCourse[] chosen, ElasticPrices elastic)
        {
            var problem = Pose(request, chosen, (index, t) => chosen[index].RuleAt(t)) with { Elastic = elastic };
            var result = Dispatcher.Solve(problem, options, cancellation);
            return new RedispatchResult(
                problem, result, [.. chosen.Zip(result.Schedule?.Units ?? [], (course, unit) => course.OrderFor(unit))]);
        }
    }

    /// <summary>Frees the units that could help and lets the solver choose among them. Null if the commitment stays as it is.</summary>
    private static UnitCourse[]? Recommit(
        RedispatchRequest request, UnitCourse[] courses, Schedule planned, SolveOptions options, CancellationToken cancellation)
    {
        var broken = planned.Violations.Where(violation => violation is { Scenario: null, Mw: > TrifleMw }).ToList();
        if (broken.All(violation => violation.Kind is ViolationKind.BandHigh or ViolationKind.ReserveDown))
        {
            return null;
        }

        // A stop binds for hours, so it is only for what the whole look-ahead cannot mend.
        var last = request.Problem.PeriodCount - 1;
        var mayStop = Overloaded(request, planned, last).Count > 0
            || broken.Any(v => v.Kind == ViolationKind.Surplus && v.Period == last);
        // Dearer than any saving in fuel: an hour's view must not undo a day's plan for economy. Keeping a unit on
        // throughout costs as much as one period of another, so that no unit is stopped only for a second to be started.
        var departurePerMw = request.Problem.PeriodHours
            * request.Problem.Units.Max(unit => 1 + Math.Abs(unit.EnergyCostPerMwh) + unit.ReserveUpCostPerMwh);
        var eager = courses.Select(course => course.Needed()).ToArray();
        var problem = Pose(request, courses, Choice) with { Elastic = Relieving };
        if (!problem.Rules!.Any(rules => rules.Any(rule => rule.Commitment == Commitment.Free))
            || Dispatcher.Solve(problem, options with { Prices = false }, cancellation).Schedule is not { } chosen)
        {
            return null;
        }

        UnitCourse[] revised = [.. courses.Select((course, index) =>
            chosen.Units[index].On.Where((on, t) => on && !planned.Units[index].On[t]).Any() ? course.Needed(chosen.Units[index])
            : chosen.Units[index].On.Where((on, t) => !on && planned.Units[index].On[t]).Any() ? course.Unwanted()
            : course)];
        return revised.Any(course => course.IsOffPlan) ? revised : null;

        UnitRule Choice(int index, int t)
        {
            var (course, rule) = (courses[index], courses[index].RuleAt(t));
            var departure = departurePerMw * course.Unit.MaxMw;
            return !course.IsOptional ? rule
                : rule.Commitment == Commitment.Off && eager[index].RuleAt(t) is { Commitment: Commitment.On } on
                ? on with { Commitment = Commitment.Free, OnCost = course.Status.IsCommitted ? departure / (last + 1) : departure }
                : mayStop && rule.Commitment == Commitment.On && course.CanBeOffAt(t)
                ? rule with { Commitment = Commitment.Free, OnCost = -departure }
                : rule;
        }
    }

    private static DispatchProblem Pose(RedispatchRequest request, UnitCourse[] courses, Func<int, int, UnitRule> rule)
    {
        var periods = Enumerable.Range(0, request.Problem.PeriodCount);
        return request.Problem with
        {
            Units = [.. courses.Select(course => course.Modelled())],
            Rules = [.. courses.Select((_, index) => periods.Select(t => rule(index, t)).ToArray())],
        };
    }

    /// <summary>The branches whose flow passes their margin, by more than a share of the rating.</summary>
    private static List<int> Overloaded(RedispatchRequest request, Schedule schedule, int period, double share = 0) =>
    [
        .. from violation in schedule.Violations
           where violation is { Kind: ViolationKind.Overload, Scenario: null } && violation.Period == period
           let branch = violation.Branch.GetValueOrDefault()
           where violation.MwBeyondMargin > share * request.Problem.Network.Branches[branch].RatingMw
           select branch,
    ];
}
