using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>One call of the native solver, with its callbacks.</summary>
internal sealed unsafe class HighsRun(int columnCount, MilpOptions? milp, CancellationToken cancellation)
{
    private double _bound = double.NegativeInfinity;
    private ExceptionDispatchInfo? _fault;

    public HighsApi.ModelStatus Execute(HighsInstance highs)
    {
        using var self = new GCHandle<HighsRun>(this);
        _ = HighsApi.SetCallback(highs.Handle, &OnCallback, GCHandle<HighsRun>.ToIntPtr(self));
        _ = HighsApi.StartCallback(highs.Handle, milp is null ? HighsApi.Callback.SimplexInterrupt : HighsApi.Callback.MipInterrupt);
        if (milp?.OnSolution is not null)
        {
            _ = HighsApi.StartCallback(highs.Handle, HighsApi.Callback.MipImprovingSolution);
        }

        _ = HighsApi.Run(highs.Handle);
        _fault?.Throw();
        return HighsApi.GetModelStatus(highs.Handle);
    }

    [UnmanagedCallersOnly]
    private static void OnCallback(HighsApi.Callback kind, nint message, nint data, int* interrupt, nint state)
    {
        var run = GCHandle<HighsRun>.FromIntPtr(state).Target;
        try
        {
            run.Report(kind, data);
        }
        catch (Exception fault)
        {
            // An exception must not unwind through native frames.
            run._fault ??= ExceptionDispatchInfo.Capture(fault);
        }

        if (kind != HighsApi.Callback.MipImprovingSolution)
        {
            *interrupt = run.MustStop ? 1 : 0;
        }
    }

    private bool MustStop => _fault is not null || cancellation.IsCancellationRequested;

    private void Report(HighsApi.Callback kind, nint data)
    {
        if (kind == HighsApi.Callback.MipImprovingSolution)
        {
            var values = new ReadOnlySpan<double>(HighsApi.GetCallbackItem(data, "mip_solution"), columnCount);
            milp?.OnSolution?.Invoke(values.ToArray(), *HighsApi.GetCallbackItem(data, "objective_function_value"));
        }
        else if (milp?.OnBound is { } onBound)
        {
            var bound = Math.Min(milp.Cutoff, *HighsApi.GetCallbackItem(data, "mip_dual_bound"));
            if (bound > _bound)
            {
                _bound = bound;
                onBound(bound);
            }
        }
    }
}
