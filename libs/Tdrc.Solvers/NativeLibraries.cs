using System.Reflection;
using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>Finds the back ends' libraries. An assembly can have only one resolver, so they share it.</summary>
internal static class NativeLibraries
{
    private static readonly Lazy<bool> Resolver = new(() =>
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, Resolve);
        NativeOutput.SendToError();
        return true;
    });

    /// <summary>Must come before the first native call.</summary>
    public static void Prepare() => _ = Resolver.Value;

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == GurobiApi.Library ? GurobiLibrary.Handle : LoadHighs(assembly, searchPath);

    // The runtime does not probe for versioned file names by itself. Given the name, it looks in every place that a build,
    // a publish or a tool package puts native files.
    private static nint LoadHighs(Assembly assembly, DllImportSearchPath? searchPath)
    {
        var file = OperatingSystem.IsWindows() ? "highs.dll" : OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : "libhighs.so.1";
        return NativeLibrary.TryLoad(file, assembly, searchPath, out var handle)
            ? handle
            : throw new SolverUnavailableException(
                $"{file} did not load on {RuntimeInformation.RuntimeIdentifier}. It ships for Linux (glibc) and macOS on x64 and Arm64, "
                + "and for Windows on x64, where it needs the Visual C++ runtime.");
    }
}
