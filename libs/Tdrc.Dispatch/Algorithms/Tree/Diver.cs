using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>What one turn of a <see cref="Diver"/> brought.</summary>
internal sealed class Turn
{
    public List<Node> Open { get; } = [];

    public List<Gain> Gains { get; } = [];

    public long Iterations { get; set; }

    /// <summary>Where the dive would go on.</summary>
    public Node? Next { get; set; }

    /// <summary>A node whose LP is whole, with its values by the master's column.</summary>
    public (Node Node, double[] Values)? Leaf { get; set; }

    /// <summary>An LP could not be solved. Its node is among the open ones.</summary>
    public bool HasFailed { get; set; }
}

/// <summary>Goes down the tree from a node, with an LP of its own. It changes nothing that it shares, so several can run at once.</summary>
/// <param name="model">The one that the simplex solves.</param>
internal sealed class Diver(DualSimplex simplex, LinearModel model, PseudoCosts pseudoCosts)
{
    private const int IterationsPerTurn = 200;

    /// <summary>A turn can end within an LP, so that divers on other cores do not wait for a long one.</summary>
    private const int IterationsPerVisit = 50;

    private const int IterationsPerProbe = 20;
    private const int ProbesPerNode = 4;

    private readonly int[] _integers = model.IntegerColumns();
    private readonly Dictionary<int, int> _settled = [];
    private Dictionary<int, Column> _held = [];
    private int _visitsToNode;

    public DualSimplex Simplex => simplex;

    /// <summary>Holds these decisions in every node from now on.</summary>
    public void Settle(List<Decision> decisions)
    {
        foreach (var (column, value) in decisions)
        {
            _settled[column] = value;
            _held.Remove(column);
            simplex.SetBounds(column, value, value);
        }
    }

    /// <param name="cutoff">Nodes with this bound are dropped.</param>
    public Turn Dive(Node? start, double cutoff)
    {
        var (turn, before) = (new Turn { Next = start }, simplex.Iterations);
        while (turn.Next is { } node && turn.Iterations < IterationsPerTurn)
        {
            turn.Next = Visit(node, cutoff, turn);
            turn.Iterations = simplex.Iterations - before;
        }

        return turn;
    }

    /// <returns>The child to visit next, if any, or the same node while its LP is unfinished.</returns>
    private Node? Visit(Node node, double cutoff, Turn turn)
    {
        if (node.Bound >= cutoff || !Hold(node.Step))
        {
            return null;
        }

        var (end, bound) = simplex.Solve(cutoff, IterationsPerVisit);
        if (end == LpEnd.IterationLimit && ++_visitsToNode * IterationsPerVisit < simplex.Lp.MostIterations)
        {
            return node;
        }

        _visitsToNode = 0;
        if (node.Step is { } step)
        {
            turn.Gains.Add(GainOf(step, bound, cutoff));
        }

        node = node with { Bound = Math.Max(node.Bound, bound) };
        if (node.Bound >= cutoff)
        {
            return null;
        }

        if (end != LpEnd.Optimal)
        {
            turn.HasFailed = true;
            turn.Open.Add(node);
            return null;
        }

        if (Choose(node, cutoff, turn) is not { } choice)
        {
            turn.Leaf = (node, simplex.Values());
            return null;
        }

        var (first, second) = choice.Up.Gain <= choice.Down.Gain ? (choice.Up, choice.Down) : (choice.Down, choice.Up);
        if (!second.IsPruned)
        {
            turn.Open.Add(node with { Step = second.Step });
        }

        return first.IsPruned ? null : node with { Step = first.Step };
    }

    private static Gain GainOf(Step step, double bound, double cutoff)
    {
        // A node with no solution tells little about the size of a gain.
        var reached = double.IsFinite(bound) ? bound : Math.Min(cutoff, step.BoundBefore + (1e-3 * Math.Abs(step.BoundBefore)));
        return new Gain(step.Rounding, Math.Max(0, reached - step.BoundBefore) / Math.Max(0.01, step.Distance));
    }

    /// <returns>False if probing has since ruled one of the branches out.</returns>
    private bool Hold(Step? step)
    {
        Dictionary<int, Column> held = [];
        for (; step is not null; step = step.Parent)
        {
            var (column, isUp) = step.Rounding;
            if (!_settled.TryGetValue(column, out var settled))
            {
                var range = held.GetValueOrDefault(column, model.Columns[column]);
                held[column] = isUp
                    ? range with { Lower = Math.Max(range.Lower, step.Limit) }
                    : range with { Upper = Math.Min(range.Upper, step.Limit) };
            }
            else if (settled != step.Limit)
            {
                return false;
            }
        }

        foreach (var column in _held.Keys.Where(column => !held.ContainsKey(column)))
        {
            simplex.SetBounds(column, model.Columns[column].Lower, model.Columns[column].Upper);
        }

        foreach (var (column, range) in held)
        {
            simplex.SetBounds(column, range.Lower, range.Upper);
        }

        _held = held;
        return true;
    }

    /// <summary>The column that raises both children's bounds most, by its pseudo-costs or, if it has none, by strong branching.</summary>
    /// <returns>Null if the LP is whole.</returns>
    private Choice? Choose(Node node, double cutoff, Turn turn)
    {
        var least = 1e-6 * Math.Max(1, Math.Abs(node.Bound));
        double Score(Choice choice) => Math.Max(least, choice.Down.Gain) * Math.Max(least, choice.Up.Gain);

        Choice? best = null;
        var probes = 0;
        foreach (var guess in Candidates(node).OrderByDescending(Score))
        {
            var choice = guess;
            if (probes < ProbesPerNode && !pseudoCosts.Knows(guess.Column))
            {
                probes++;
                var (down, up) = simplex.Probe(guess.Column, cutoff, IterationsPerProbe);
                choice = new Choice(Probed(guess.Down.Step, down), Probed(guess.Up.Step, up));
                if (choice.Down.IsPruned || choice.Up.IsPruned)
                {
                    return choice;
                }
            }

            if (best is null || Score(choice) > Score(best))
            {
                best = choice;
            }
        }

        return best;

        Child Probed(Step step, double bound)
        {
            turn.Gains.Add(GainOf(step, bound, cutoff));
            return new Child(step, bound - node.Bound, IsPruned: bound >= cutoff);
        }
    }

    /// <summary>A unit's share is often the same for hours on end, and one of those hours then stands for all.</summary>
    private IEnumerable<Choice> Candidates(Node node)
    {
        var before = 0.0;
        foreach (var column in _integers)
        {
            var value = simplex.ValueOf(column);
            if (!Master.IsWhole(value) && Math.Abs(value - before) > 1e-7)
            {
                yield return new Choice(Guess(new Rounding(column, IsUp: false), value), Guess(new Rounding(column, IsUp: true), value));
            }

            before = value;
        }

        Child Guess(Rounding rounding, double value)
        {
            var step = new Step(node.Step, rounding, value, node.Bound);
            return new Child(step, pseudoCosts.Guess(step), IsPruned: false);
        }
    }

    private sealed record Child(Step Step, double Gain, bool IsPruned);

    private sealed record Choice(Child Down, Child Up)
    {
        public int Column => Down.Step.Rounding.Column;
    }
}
