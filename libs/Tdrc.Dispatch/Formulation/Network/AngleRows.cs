using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Every rating through bus angles. With all of them present, this is far sparser than shift factors.</summary>
internal static class AngleRows
{
    public static void Add(
        LinearModel model, Grid grid, Injection[] injections, double[] loadMw, double[] ratingsMw, Func<LineLimit, int> overload)
    {
        var network = grid.Network;
        // An island's balance row stands in for its reference bus. Angles are in radians times the base power.
        var islands = grid.Dc.Islands;
        var angles = Arrays.Of(grid.BusCount, bus => grid.ZoneOf[bus] >= islands.Count || islands.ReferenceBuses.Contains(bus)
            ? LinearModel.Absent
            : model.AddColumn(double.NegativeInfinity, double.PositiveInfinity));
        var atBus = Arrays.Of(grid.BusCount, _ => new List<Term>());
        var demandMw = loadMw.ToArray();
        Array.ForEach(injections, injection => atBus[injection.Bus].Add((injection.Column, injection.Sign)));
        foreach (var index in grid.LiveBranches)
        {
            var branch = network.Branches[index];
            var (from, to) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus));
            var susceptance = 1 / (branch.ReactancePu * branch.Tap);
            var shiftMw = susceptance * network.BaseMva * double.DegreesToRadians(branch.ShiftDeg);
            Term[] forward = [(angles[from], susceptance), (angles[to], -susceptance)];
            Term[] backward = [(angles[from], -susceptance), (angles[to], susceptance)];
            atBus[from].AddRange(backward);
            atBus[to].AddRange(forward);
            demandMw[from] -= shiftMw;
            demandMw[to] += shiftMw;

            var ratingMw = ratingsMw[index];
            if (double.IsInfinity(ratingMw))
            {
                continue;
            }

            if (overload(new LineLimit(index, 1)) is var excess and not LinearModel.Absent)
            {
                model.AddAtMost(ratingMw + shiftMw, [.. forward, (excess, -1)]);
                model.AddAtMost(ratingMw - shiftMw, [.. backward, (excess, -1)]);
            }
            else
            {
                model.AddRow(shiftMw - ratingMw, shiftMw + ratingMw, forward);
            }
        }

        foreach (var bus in Enumerable.Range(0, grid.BusCount).Where(bus => angles[bus] != LinearModel.Absent))
        {
            // What is injected at a bus and flows in meets its load.
            model.AddEqual(demandMw[bus], [.. atBus[bus]]);
        }
    }
}
