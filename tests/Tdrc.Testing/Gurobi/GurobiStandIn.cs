using System.Diagnostics;
using System.Runtime.InteropServices;
using Xunit;

namespace Tdrc.Testing;

/// <summary>Builds a library with Gurobi's C API that solves with HiGHS. It shows that we call Gurobi rightly, and no more.</summary>
public static class GurobiStandIn
{
    public const string Variable = "TDRC_GUROBI_LIBRARY";

    /// <summary>Skips the test where there is no C compiler.</summary>
    /// <returns>The library's path, in the lib folder of what stands for GUROBI_HOME.</returns>
    public static async Task<string> BuildAsync(int version, string home)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The stand-in for Gurobi is built on Linux only.");
        var compiler = Peer.Require("cc");
        var architecture = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "arm64" : "x64";
        var native = Path.Combine(AppContext.BaseDirectory, "runtimes", $"linux-{architecture}", "native");
        var library = Path.Combine(Directory.CreateDirectory(Path.Combine(home, "lib")).FullName, $"libgurobi{version}0.so");
        await ChildProcess.CheckAsync(new ProcessStartInfo(
            compiler,
            [
                "-shared", "-fPIC", "-Wall", $"-DMAJOR={version}", "-o", library, Repository.PathOf("tests/Tdrc.Testing/Gurobi/stand-in.c"),
                Path.Combine(native, "libhighs.so.1"), $"-Wl,-rpath,{native}", "-lm",
            ]));
        return library;
    }
}
