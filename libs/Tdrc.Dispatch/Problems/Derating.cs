namespace Tdrc.Dispatch;

/// <summary>
/// A unit that runs holds its bus's voltage, and so moves the Mvar that take up part of a branch's rating. This is that effect as the DC
/// model can know it: while the unit is on, or off, the schedule's flow must keep to a rating that is lower by <paramref name="Mw"/>.
/// </summary>
/// <param name="Branch">An index into the network's branches.</param>
/// <param name="Unit">An index into the problem's units.</param>
/// <param name="Mw">Negative for a higher rating.</param>
public sealed record Derating(int Branch, int Unit, bool WhenOn, double Mw);
