namespace Tdrc.Cases;

/// <summary>The sizes past which input is refused. docs/cases.md states them.</summary>
internal static class InputLimits
{
    public const long TableBytes = 256L << 20;
    public const long NetworkBytes = 64L << 20;
    public const long InstanceBytes = 64L << 20;
    public const long StudyBytes = 1L << 20;
    public const int Columns = 20_000;
    public const int Rows = 6_000_000;
    public const int Cells = 50_000_000;
    public const int Buses = 200_000;
    public const int Branches = 400_000;
    public const int Units = 20_000;
    public const int Farms = 2_000;
    public const int Stores = 2_000;
    public const int Scenarios = 1_000;
    public const int Periods = 672;
    public const int IdLength = 64;

    /// <summary>Solvers take much larger numbers for infinity.</summary>
    public const double Magnitude = 1e12;
}
