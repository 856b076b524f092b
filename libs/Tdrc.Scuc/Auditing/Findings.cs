using static System.FormattableString;

namespace Tdrc.Scuc;

internal sealed class Findings
{
    public const double ToleranceMw = 1e-3;

    public List<string> All { get; } = [];

    public void Require(bool holds, string element, int t, string what)
    {
        if (!holds)
        {
            All.Add(Invariant($"{element}, period {t + 1}: {what}"));
        }
    }

    public void Within(double value, double least, double most, string element, int t, string what)
    {
        if (!(value >= least - ToleranceMw && value <= most + ToleranceMw))
        {
            Require(false, element, t, Invariant($"{what} of {value:0.####} is not from {least:0.####} to {most:0.####}"));
        }
    }

    public void SameCost(double stated, double found, string what)
    {
        if (!(Math.Abs(stated - found) <= 0.01 + (1e-6 * Math.Abs(found))))
        {
            All.Add(Invariant($"{what} is stated as {stated:0.##}, but comes to {found:0.##}"));
        }
    }
}
