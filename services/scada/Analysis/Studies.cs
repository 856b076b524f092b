using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.Scada.Live;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Analysis;

/// <param name="Branch">Its number, from 1.</param>
internal sealed record Switching(int Branch, bool Closed);

/// <param name="Unit">Its id.</param>
/// <param name="PMw">0 stops it, and any other output has it run.</param>
internal sealed record UnitMove(string Unit, double PMw);

/// <summary>Answers "what if" by an AC flow from the state that the EMS last saw. It sends nothing to the grid.</summary>
internal sealed class Studies(GridCase grid, AnalysisDesk analysis, PointTable points)
{
    private readonly Lock _gate = new();
    private readonly Lazy<CaseFlow> _solver = new(() => new CaseFlow(grid));

    public Study Run(IReadOnlyList<Switching> switchings, IReadOnlyList<UnitMove> moves)
    {
        var change = ChangeOf(switchings, moves);
        if (analysis.State is not { Point: { } point } state)
        {
            throw new RefusedException(
                Refusal.Unavailable, "There is no state to study: no EMS is running, or it sees too little of the grid.");
        }

        lock (_gate)
        {
            var study = new GridStudy(grid, _solver.Value, PointOf(point), StudyLimits.Normal);
            return study.Flow.Converged
                ? Study.Of(grid.Network, study.Flow, study.After(change), Times.Utc(state.TimeMs), state.State == EstimatorState.Solved)
                : throw new RefusedException(
                    Refusal.Unavailable, "The present state has no AC solution, so nothing can be studied from it.");
        }
    }

    /// <summary>Of a command to a breaker, or one that moves or stops a unit.</summary>
    /// <returns>Null for any other command, and where there is no state to study, which must not keep an operator from acting.</returns>
    public Study? TryRun(string tag, double value)
    {
        Switching[] switchings = [.. Enumerable.Range(1, grid.Network.Branches.Count).Where(number => tag == Tags.BranchClose(number))
            .Select(number => new Switching(number, Closed: value == 1))];
        UnitMove[] moves =
        [
            .. grid.Units.Where(unit => tag == Tags.UnitRun(unit.Id) && value == 0).Select(unit => new UnitMove(unit.Id, 0)),
            .. grid.Units.Where(unit => tag == Tags.UnitSetPointMw(unit.Id) && value > 0 && IsOn(unit))
                .Select(unit => new UnitMove(unit.Id, Math.Min(value, unit.MaxMw))),
        ];
        try
        {
            return switchings.Length + moves.Length > 0 ? Run(switchings, moves) : null;
        }
        catch (Exception fault) when (fault is RefusedException or InputException)
        {
            return null;
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new RefusedException(Refusal.Invalid, otherwise);
        }
    }

    private bool IsOn(Unit unit) => points.GoodValue(Tags.UnitState(unit.Id)) == (int)UnitStateCode.On;

    private GridChange ChangeOf(IReadOnlyList<Switching> switchings, IReadOnlyList<UnitMove> moves)
    {
        Require(switchings.Count + moves.Count > 0, "Name a breaker to switch under breakers, or a unit to move under units.");
        Dictionary<int, bool> closed = [];
        foreach (var (number, isClosed) in switchings)
        {
            var count = grid.Network.Branches.Count;
            Require(number >= 1 && number <= count, Invariant($"There is no branch {number}; they are numbered from 1 to {count}."));
            Require(closed.TryAdd(number - 1, isClosed), Invariant($"Branch {number} is named twice."));
        }

        Dictionary<int, double> unitMw = [];
        foreach (var (id, mw) in moves)
        {
            var index = grid.Units.Select(unit => unit.Id).ToList().IndexOf(id);
            Require(index >= 0, $"There is no unit {Spelling.Quote(id)}.");
            var maxMw = grid.Units[index].MaxMw;
            Require(mw >= 0 && mw <= maxMw, Invariant($"Unit {id} gives 0 to {maxMw:G6} MW, not {mw:G6}."));
            Require(unitMw.TryAdd(index, mw), $"Unit {id} is named twice.");
        }

        return new GridChange { BranchClosed = closed, UnitMw = unitMw };
    }

    // A breaker may have moved since the EMS last looked, as when an operator switches one after another.
    private OperatingPoint PointOf(LivePoint point) => new()
    {
        UnitOn = point.UnitOn,
        UnitMw = point.UnitMw,
        UnitVoltagePu = point.UnitVoltagePu,
        FarmMw = point.FarmMw,
        FarmVoltagePu = [.. point.FarmVoltagePu.Select(voltagePu => double.IsNaN(voltagePu) ? (double?)null : voltagePu)],
        Inverters = [.. point.Inverters.Select(each =>
            new InverterPoint(each.BusId, each.SizeMw, each.Mw, each.HasVoltagePu ? each.VoltagePu : null))],
        BusLoadMw = point.BusLoadMw,
        BusLoadMvar = point.BusLoadMvar,
        BranchClosed = [.. point.BranchClosed.Select((wasClosed, branch) =>
            points.GoodValue(Tags.BranchBreaker(branch + 1)) is (0 or 1) and { } contact ? contact == 1 : wasClosed)],
    };
}
