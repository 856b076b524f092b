namespace Tdrc.Dispatch;

/// <summary>Puts the units' real state and the announced plan into a problem.</summary>
internal static class LookAhead
{
    public static UnitCourse[] Courses(
        DispatchProblem problem, IReadOnlyList<UnitStatus> units, DateTimeOffset now, CommitmentPlan? plan) =>
        Arrays.Of(units.Count, index => new UnitCourse(problem.Units[index], index, units[index], problem.Outlook, now, plan));

    /// <summary>What a stopping unit still gives is no choice, so it is taken off its bus's load.</summary>
    /// <param name="changes">Null if changes to the commitment cost nothing.</param>
    public static DispatchProblem Pose(DispatchProblem problem, IReadOnlyList<UnitCourse> courses, Priorities? changes)
    {
        double[][] loadMw = [.. problem.LoadMw.Select(bus => bus.ToArray())];
        foreach (var (unit, course) in problem.Units.Zip(courses).Where(pair => pair.Second.Status.Phase == UnitPhase.Stopping))
        {
            for (var t = 0; t < problem.PeriodCount; t++)
            {
                loadMw[problem.Network.IndexOf(unit.Bus)][t] -= course.FadingMw((t + 1) * problem.PeriodHours);
            }
        }

        return problem with
        {
            Units = [.. courses.Select(course => course.Modelled)],
            Rules = Arrays.Of(courses.Count, problem.PeriodCount, (unit, t) => courses[unit].RuleAt(t, changes)),
            LoadMw = loadMw,
        };
    }
}
