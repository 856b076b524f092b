namespace Tdrc.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>An infeasible day, or a power flow with no solution.</summary>
    public const int NoSolution = 3;

    /// <summary>Out of time with no schedule.</summary>
    public const int OutOfTime = 4;
}
