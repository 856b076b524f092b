using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Commands that were not confirmed. Their units are left as they are until the next interval, and then tried again.</summary>
internal sealed class Refusals(GridCase grid)
{
    private readonly Dictionary<string, CommandUpdate> _byTag = [];

    public static bool IsConfirmed(CommandOutcome outcome) => outcome.Update.State is CommandState.Confirmed or CommandState.Terminated;

    public IEnumerable<EmsCondition> Conditions => _byTag.Count == 0 ? [] :
    [
        Condition.Urgent("command", "Commands were not confirmed, so the other units make up for them: " + Condition.Some(
            [.. _byTag.Select(failure => $"{failure.Key} {EnumText.Of(failure.Value.State)} ({failure.Value.Detail})")])),
    ];

    public void Forget() => _byTag.Clear();

    /// <returns>Whether a unit failed to take its order.</returns>
    public bool Note(IReadOnlyList<Command> commands, IReadOnlyList<CommandOutcome> outcomes)
    {
        var before = grid.Units.Count(HasFailed);
        foreach (var (command, outcome) in commands.Zip(outcomes).Where(pair => !IsConfirmed(pair.Second)))
        {
            _byTag[command.Tag] = outcome.Update;
        }

        return grid.Units.Count(HasFailed) > before;
    }

    public GridState Holding(GridState state) => state.Holding(unit => HasFailed(grid.Units[unit]));

    private bool HasFailed(Unit unit) => _byTag.ContainsKey(Tags.UnitSetPointMw(unit.Id)) || _byTag.ContainsKey(Tags.UnitRun(unit.Id));
}
