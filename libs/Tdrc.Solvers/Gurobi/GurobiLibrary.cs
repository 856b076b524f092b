using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>The installed Gurobi's shared library. Once loaded, it stays.</summary>
internal static class GurobiLibrary
{
    private const string PathVariable = "TDRC_GUROBI_LIBRARY";
    private const string HomeVariable = "GUROBI_HOME";

    private static readonly string[] Versions = ["130", "120", "110"];

    // A failure is not kept, so a service finds a Gurobi that is installed while it runs.
    private static readonly Lazy<nint> Loaded = new(Load, LazyThreadSafetyMode.PublicationOnly);

    /// <exception cref="SolverUnavailableException">There is none.</exception>
    public static nint Handle => Loaded.Value;

    public static bool Has(string function) => NativeLibrary.TryGetExport(Handle, function, out _);

    private static nint Load()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path)
        {
            return Load(path, PathVariable);
        }

        string[] names = [.. Versions.Select(FileName)];
        if (Environment.GetEnvironmentVariable(HomeVariable) is { Length: > 0 } home)
        {
            var folder = Path.Combine(home, OperatingSystem.IsWindows() ? "bin" : "lib");
            var file = names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
            return Load(file ?? throw Missing($"{HomeVariable}: {folder} has none of {string.Join(", ", names)}."), HomeVariable);
        }

        foreach (var name in names)
        {
            if (NativeLibrary.TryLoad(name, out var handle))
            {
                return handle;
            }
        }

        throw Missing("Gurobi was not found.");
    }

    private static nint Load(string path, string variable)
    {
        try
        {
            var handle = NativeLibrary.Load(path);
            return NativeLibrary.TryGetExport(handle, "GRBoptimize", out _)
                ? handle
                : throw Missing($"{variable}: {path} is not Gurobi's C library.");
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
        {
            // The system's own reason is the last line.
            throw Missing($"{variable}: {path} did not load ({fault.Message.Trim().Split('\n')[^1]}).");
        }
    }

    private static string FileName(string version) =>
        OperatingSystem.IsWindows() ? $"gurobi{version}.dll" : $"libgurobi{version}.{(OperatingSystem.IsMacOS() ? "dylib" : "so")}";

    private static SolverUnavailableException Missing(string cause) => new(
        $"{cause} Install Gurobi Optimizer 11, 12 or 13 with a licence and set {HomeVariable} to its folder, "
        + $"or {PathVariable} to its shared library. The solvers highs and scip need nothing installed.");
}
