using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The distributions reached by moving probability among the scenarios within a budget of probability times distance.</summary>
internal sealed class WassersteinBall(double[] nominal, double[][] distances, double radius) : ScenarioSet
{
    public static WassersteinBall Around(Scenario[] scenarios, StudySettings settings)
    {
        static double Distance(Scenario a, Scenario b) =>
            a.WindMw.Zip(b.WindMw, (first, second) => first.Zip(second, (x, y) => Math.Abs(x - y)).Sum()).Sum()
            + (a.LoadMw == b.LoadMw ? 0 : a.LoadMw.Zip(b.LoadMw, (first, second) => Math.Abs(first.Sum() - second.Sum())).Sum());

        var distances = Arrays.Of(scenarios.Length, scenarios.Length, (from, to) => Distance(scenarios[from], scenarios[to]));
        var diameter = distances.Max(row => row.Max());
        var radius = settings.WassersteinRadius ?? (diameter * Math.Sqrt(2 * Math.Log(1 / (1 - settings.Alpha)) / settings.Samples));
        return new WassersteinBall([.. scenarios.Select(scenario => scenario.Probability)], distances, radius);
    }

    /// <summary>A fractional knapsack: always take the move that gains most penalty for its extra distance.</summary>
    public override double[] Worst(double[] totals)
    {
        var worst = nominal.ToArray();
        var moves = new PriorityQueue<(int Source, int From, int To), double>();
        double Extra(int source, int from, int to) => Math.Max(0, distances[source][to] - distances[source][from]);
        void OfferMove(int source, int from)
        {
            double Rate(int to) => (totals[to] - totals[from]) / Extra(source, from, to);
            if (Enumerable.Range(0, totals.Length).Where(to => totals[to] > totals[from]).ToList() is { Count: > 0 } dearer)
            {
                var to = dearer.MaxBy(Rate);
                moves.Enqueue((source, from, to), -Rate(to));
            }
        }

        for (var source = 0; source < totals.Length; source++)
        {
            OfferMove(source, source);
        }

        var budget = radius;
        while (moves.TryDequeue(out var move, out _))
        {
            var needed = nominal[move.Source] * Extra(move.Source, move.From, move.To);
            var moved = nominal[move.Source] * (needed > budget ? budget / needed : 1);
            (worst[move.From], worst[move.To]) = (Math.Max(0, worst[move.From] - moved), worst[move.To] + moved);
            if (needed > budget)
            {
                break;
            }

            budget -= needed;
            OfferMove(move.Source, move.To);
        }

        return worst;
    }

    /// <summary>The dual of the transport problem: a price for distance, and the best net gain from each source.</summary>
    public override void Constrain(LinearModel model, int recourse, int[] totals, int[][] penalties)
    {
        var diameter = Math.Max(1, distances.Max(row => row.Max()));
        var price = model.AddColumn(0, double.PositiveInfinity);
        List<Term> bound = [(recourse, 1), (price, -radius / diameter)];
        foreach (var (source, probability) in nominal.Index())
        {
            var gain = model.AddColumn(0, double.PositiveInfinity);
            bound.Add((gain, -probability));
            foreach (var (to, total) in totals.Index())
            {
                model.AddAtLeast(0, (gain, 1), (price, distances[source][to] / diameter), (total, -1));
            }
        }

        model.AddAtLeast(0, [.. bound]);
    }
}
