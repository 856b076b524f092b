using System.Runtime.ExceptionServices;

namespace Tdrc.Solvers;

/// <summary>Passes what a native solver reports to the caller, and tells the solver when to stop.</summary>
/// <param name="milp">Null for an LP.</param>
internal sealed class SolveObserver(MilpOptions? milp, CancellationToken cancellation)
{
    private double _bound = double.NegativeInfinity;
    private double _objective = double.PositiveInfinity;
    private ExceptionDispatchInfo? _fault;

    public bool WantsBounds => milp?.OnBound is not null;

    public bool WantsSolutions => milp?.OnSolution is not null;

    public bool MustStop => _fault is not null || cancellation.IsCancellationRequested;

    public void ReportBound(double bound)
    {
        if (milp is not null && Math.Min(bound, milp.Cutoff) > _bound)
        {
            _bound = Math.Min(bound, milp.Cutoff);
            milp.OnBound?.Invoke(_bound);
        }
    }

    public void ReportSolution(double[] values, double objective)
    {
        if (objective < _objective)
        {
            _objective = objective;
            milp?.OnSolution?.Invoke(values, objective);
        }
    }

    /// <summary>An exception must not unwind through native frames, so it waits here until the solve has stopped.</summary>
    public void Keep(Exception fault) => _fault ??= ExceptionDispatchInfo.Capture(fault);

    public void ThrowIfFaulted() => _fault?.Throw();
}
