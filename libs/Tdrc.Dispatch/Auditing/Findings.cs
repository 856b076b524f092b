namespace Tdrc.Dispatch;

/// <summary>Collects faults. Each comparison is written so that a NaN fails it.</summary>
internal sealed class Findings
{
    /// <summary>A solver calls 1e-6 whole, which on a large unit is this much.</summary>
    public const double ToleranceMw = 1e-3;

    public List<string> Lines { get; } = [];

    public void Require(bool holds, string where, string fault)
    {
        if (!holds)
        {
            Lines.Add($"{where}: {fault}");
        }
    }

    public void AtMost(double mw, double limitMw, string where, string what, string unit = "MW")
    {
        if (!(mw <= limitMw + ToleranceMw))
        {
            Lines.Add(FormattableString.Invariant($"{where}: {what} is off by {mw - limitMw:0.####} {unit}"));
        }
    }

    public void Within(double mw, double lowMw, double highMw, string where, string what)
    {
        AtMost(lowMw, mw, where, what);
        AtMost(mw, highMw, where, what);
    }

    public void SameCost(double stated, double found, string kind, double slack = 0)
    {
        if (!(Math.Abs(stated - found) <= 0.01 + slack + (1e-7 * Math.Abs(found))))
        {
            Lines.Add(FormattableString.Invariant($"the {kind} cost is stated as {stated:F2} and comes to {found:F2}"));
        }
    }
}
