using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>The part of Gurobi's C API that we use. It is the same from version 11 to 13, but for how an environment is made.</summary>
internal static unsafe partial class GurobiApi
{
    public const string Library = "gurobi";

    /// <summary>Gurobi's infinity, which also stands for a bound that it does not have yet.</summary>
    public const double Infinity = 1e100;

    static GurobiApi() => NativeLibraries.Prepare();

    public enum Error
    {
        None = 0,
        NoLicence = 10009,
        SizeLimitExceeded = 10010,
        Network = 10022,
        JobRejected = 10023,
    }

    public enum Status
    {
        Optimal = 2,
        Infeasible = 3,
        InfeasibleOrUnbounded = 4,
        Cutoff = 6,
        IterationLimit = 7,
        NodeLimit = 8,
        TimeLimit = 9,
        SolutionLimit = 10,
        Interrupted = 11,
        WorkLimit = 16,
        MemoryLimit = 17,
    }

    /// <summary>What the solver is doing when it calls back.</summary>
    public enum Where
    {
        Mip = 3,
        MipSolution = 4,
    }

    /// <summary>What a callback can ask for.</summary>
    public enum What
    {
        MipBound = 3001,
        Solution = 4001,
        SolutionObjective = 4002,
    }

    [LibraryImport(Library, EntryPoint = "GRBversion")]
    public static partial void Version(out int major, out int minor, out int technical);

    /// <summary>Version 11.</summary>
    [LibraryImport(Library, EntryPoint = "GRBemptyenv")]
    public static partial Error EmptyEnvironment(out nint environment);

    /// <summary>From version 12 on, where GRBemptyenv is a macro for this.</summary>
    [LibraryImport(Library, EntryPoint = "GRBemptyenvinternal")]
    public static partial Error EmptyEnvironment(out nint environment, int major, int minor, int technical);

    [LibraryImport(Library, EntryPoint = "GRBstartenv")]
    public static partial Error StartEnvironment(nint environment);

    [LibraryImport(Library, EntryPoint = "GRBfreeenv")]
    public static partial void FreeEnvironment(nint environment);

    /// <summary>The model's own copy of the environment, which has its parameters and its last error.</summary>
    [LibraryImport(Library, EntryPoint = "GRBgetenv")]
    public static partial nint EnvironmentOf(nint model);

    /// <summary>Text that Gurobi owns.</summary>
    [LibraryImport(Library, EntryPoint = "GRBgeterrormsg")]
    public static partial nint ErrorMessage(nint environment);

    [LibraryImport(Library, EntryPoint = "GRBsetintparam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error SetParameter(nint environment, string name, int value);

    [LibraryImport(Library, EntryPoint = "GRBsetdblparam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error SetParameter(nint environment, string name, double value);

    [LibraryImport(Library, EntryPoint = "GRBnewmodel", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error NewModel(
        nint environment, out nint model, string name, int count, double[] costs, double[] lower, double[] upper, byte[] types, nint names);

    [LibraryImport(Library, EntryPoint = "GRBaddconstrs")]
    public static partial Error AddConstraints(
        nint model, int count, int terms, int[] starts, int[] columns, double[] values, byte[] senses, double[] sides, nint names);

    [LibraryImport(Library, EntryPoint = "GRBupdatemodel")]
    public static partial Error Update(nint model);

    [LibraryImport(Library, EntryPoint = "GRBoptimize")]
    public static partial Error Optimize(nint model);

    [LibraryImport(Library, EntryPoint = "GRBterminate")]
    public static partial void Terminate(nint model);

    [LibraryImport(Library, EntryPoint = "GRBfreemodel")]
    public static partial Error FreeModel(nint model);

    [LibraryImport(Library, EntryPoint = "GRBgetintattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error GetAttribute(nint model, string name, out int value);

    [LibraryImport(Library, EntryPoint = "GRBgetdblattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error GetAttribute(nint model, string name, out double value);

    [LibraryImport(Library, EntryPoint = "GRBsetdblattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error SetAttribute(nint model, string name, double value);

    [LibraryImport(Library, EntryPoint = "GRBgetintattrarray", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error GetAttributes(nint model, string name, int first, int count, [Out] int[] values);

    [LibraryImport(Library, EntryPoint = "GRBgetdblattrarray", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error GetAttributes(nint model, string name, int first, int count, [Out] double[] values);

    [LibraryImport(Library, EntryPoint = "GRBsetintattrarray", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error SetAttributes(nint model, string name, int first, int count, int[] values);

    [LibraryImport(Library, EntryPoint = "GRBsetdblattrarray", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Error SetAttributes(nint model, string name, int first, int count, double[] values);

    [LibraryImport(Library, EntryPoint = "GRBsetcallbackfunc")]
    public static partial Error SetCallback(nint model, delegate* unmanaged<nint, nint, Where, nint, int> callback, nint state);

    [LibraryImport(Library, EntryPoint = "GRBcbget")]
    public static partial Error GetInCallback(nint data, Where where, What what, [Out] double[] values);
}
