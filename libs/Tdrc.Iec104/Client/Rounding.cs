namespace Tdrc.Iec104;

/// <summary>A station may echo a set point as it keeps it: as a whole number, in eight bits, in coarse steps or to a few digits.</summary>
internal static class Rounding
{
    private const double NormalisedStep = 1.0 / 128;
    private const double RelativeTolerance = 0.02;

    private static readonly double[] UsualSteps = [0.01, 0.1, 0.5, 1, 5, 10, 50, 100];

    /// <summary>Whether the echo is the value that was sent, or a rounding of it. Both are as on the wire.</summary>
    public static bool Explains(TypeId type, double sent, double echo) => echo == sent || type.Untimed() switch
    {
        TypeId.NormalisedSetPoint => Math.Abs(echo - sent) <= NormalisedStep,
        TypeId.ScaledSetPoint => Math.Abs(echo - sent) <= 1 || IsRounded(sent, echo),
        TypeId.ShortFloatSetPoint => IsRounded(sent, echo),
        _ => false,
    };

    private static bool IsRounded(double sent, double echo)
    {
        var distance = Math.Abs(echo - sent);
        var isClose = distance <= RelativeTolerance * Math.Abs(sent);
        var isCutToWhole = echo != 0 && echo == Math.Truncate(sent);
        var coarsestStep = Math.Max(1, Math.Abs(sent) / 2);
        return isClose || isCutToWhole || UsualSteps.Any(step => step <= coarsestStep && distance <= step / 2 && IsMultiple(echo, step));
    }

    private static bool IsMultiple(double echo, double step) => (float)echo == (float)(Math.Round(echo / step) * step);
}
