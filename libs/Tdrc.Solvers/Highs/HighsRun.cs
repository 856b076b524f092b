using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>One call of the native solver, with its callbacks.</summary>
internal sealed unsafe class HighsRun(int columnCount, MilpOptions? milp, CancellationToken cancellation)
{
    private readonly SolveObserver _observer = new(milp, cancellation);

    public HighsApi.ModelStatus Execute(HighsInstance highs)
    {
        using var self = new GCHandle<HighsRun>(this);
        _ = HighsApi.SetCallback(highs.Handle, &OnCallback, GCHandle<HighsRun>.ToIntPtr(self));
        _ = HighsApi.StartCallback(highs.Handle, milp is null ? HighsApi.Callback.SimplexInterrupt : HighsApi.Callback.MipInterrupt);
        if (_observer.WantsSolutions)
        {
            _ = HighsApi.StartCallback(highs.Handle, HighsApi.Callback.MipImprovingSolution);
        }

        _ = HighsApi.Run(highs.Handle);
        _observer.ThrowIfFaulted();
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
            run._observer.Keep(fault);
        }

        if (kind != HighsApi.Callback.MipImprovingSolution)
        {
            *interrupt = run._observer.MustStop ? 1 : 0;
        }
    }

    private void Report(HighsApi.Callback kind, nint data)
    {
        if (kind == HighsApi.Callback.MipImprovingSolution)
        {
            var values = new ReadOnlySpan<double>(HighsApi.GetCallbackItem(data, "mip_solution"), columnCount);
            _observer.ReportSolution(values.ToArray(), *HighsApi.GetCallbackItem(data, "objective_function_value"));
        }
        else if (_observer.WantsBounds)
        {
            _observer.ReportBound(*HighsApi.GetCallbackItem(data, "mip_dual_bound"));
        }
    }
}
