namespace Tdrc.Dispatch;

/// <summary>
/// One look-ahead from the units' real state, in DC flow alone. It follows the plan's commitment, and departs from it only where that
/// costs less than what the grid would otherwise give up. The EMS poses the same problem, and then corrects it in AC.
/// </summary>
public static class Redispatcher
{
    /// <summary>Until relief is urgent, a branch may pass its true rating by this share.</summary>
    private const double EmergencyShare = 0.05;

    /// <summary>The time limit of <paramref name="options"/> holds for each of up to two solves.</summary>
    public static RedispatchResult Solve(RedispatchRequest request, SolveOptions options, CancellationToken cancellation)
    {
        var given = request.Problem;
        var prices = new Priorities(given.Units);
        var courses = LookAhead.Courses(given, request.Units, given.Outlook.Start, request.Plan);
        var posed = LookAhead.Pose(given, courses, prices) with { Elastic = prices.Elastic(prices.OverloadPerMwh) };
        var reachMw = courses.Where(course => course.Status.IsCommitted).Sum(course => course.ReachBy(given.PeriodHours).MostMw);
        var lacksPower = reachMw + given.Outlook.ForecastMw.Sum(farm => farm[0]) < posed.LoadMw.Sum(bus => bus[0]);

        var allowedShare = request.IsReliefUrgent ? 0 : EmergencyShare;
        var answer = Within([.. given.Network.Branches.Select((branch, index) =>
            (given.MarginMw?[index] ?? 0) + (double.IsFinite(branch.RatingMw) ? allowedShare * branch.RatingMw : 0))]);

        // Shedding that carries a branch must leave room for the load to move.
        return answer.IsRelief && !request.IsReliefUrgent ? Within(new double[given.Network.Branches.Count]) : answer;

        RedispatchResult Within(double[] marginMw)
        {
            var problem = posed with { MarginMw = marginMw };
            var result = Dispatcher.Solve(problem, options, cancellation);
            var sheds = result.Schedule?.Violations.Any(broken => broken is { Kind: ViolationKind.Shed, Period: 0 }) == true;
            UnitOrder[] orders = [.. courses.Zip(result.Schedule?.Units ?? [], (course, unit) => course.OrderFor(unit))];
            return new RedispatchResult(problem, result, orders) { LacksPower = sheds && lacksPower, IsRelief = sheds && !lacksPower };
        }
    }
}
