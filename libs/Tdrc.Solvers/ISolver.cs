namespace Tdrc.Solvers;

/// <summary>
/// A back end bound to one <see cref="LinearModel"/>, which it reads anew at each solve. One thread may use it at a time; any number
/// of solvers may run side by side. Cancellation does not throw: the solve ends as <see cref="SolveStatus.Stopped"/>.
/// </summary>
public interface ISolver : IDisposable
{
    /// <summary>Ignores integrality and gives duals. Starts from the last basis where the back end can.</summary>
    Solution SolveLp(CancellationToken cancellation);

    Solution SolveMilp(MilpOptions options, CancellationToken cancellation);
}
