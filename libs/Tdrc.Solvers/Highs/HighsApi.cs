using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>The C API of the HiGHS library that ships inside the OR-Tools package.</summary>
internal static unsafe partial class HighsApi
{
    public const int Error = -1;
    public const int FeasibleSolution = 2;

    private const string Library = "highs";

    static HighsApi() => NativeLibraries.Prepare();

    public enum ModelStatus
    {
        Empty = 6,
        Optimal = 7,
        Infeasible = 8,
        UnboundedOrInfeasible = 9,
        ObjectiveBound = 11,
        TimeLimit = 13,
        SolutionLimit = 16,
        Interrupt = 17,
    }

    public enum Callback
    {
        SimplexInterrupt = 1,
        MipImprovingSolution = 4,
        MipInterrupt = 6,
    }

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial int ClearSolver(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial ModelStatus GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    public static partial double GetObjectiveValue(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_changeObjectiveOffset")]
    public static partial int ChangeOffset(nint highs, double offset);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial int AddColumns(
        nint highs, int count, double[] costs, double[] lower, double[] upper, int terms, int[]? starts, int[]? rows, double[]? values);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        nint highs, int count, double[] lower, double[] upper, int terms, int[] starts, int[] columns, double[] values);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsBoundsBySet")]
    public static partial int ChangeBounds(nint highs, int count, int[] columns, double[] lower, double[] upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsCostBySet")]
    public static partial int ChangeCosts(nint highs, int count, int[] columns, double[] costs);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowBounds")]
    public static partial int ChangeRowBounds(nint highs, int row, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsIntegralityByRange")]
    public static partial int ChangeIntegrality(nint highs, int first, int last, int[] isInteger);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        nint highs, [Out] double[] values, [Out] double[]? reducedCosts, nint rows, [Out] double[]? duals);

    [LibraryImport(Library, EntryPoint = "Highs_setSolution")]
    public static partial int SetSolution(nint highs, double[] values, nint rows, nint reducedCosts, nint duals);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, string value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(nint highs, string name, out double value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial int SetCallback(nint highs, delegate* unmanaged<Callback, nint, nint, int*, nint, void> callback, nint state);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial int StartCallback(nint highs, Callback callback);

    [LibraryImport(Library, EntryPoint = "Highs_getCallbackDataOutItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial double* GetCallbackItem(nint data, string name);
}
