using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

internal static class NativeOutput
{
    /// <summary>
    /// HiGHS 1.12 prints a stray line when it repairs a solution, whatever its options say, and that would spoil JSON on standard
    /// output. On Linux and macOS this points C's stdout at stderr. .NET's console does not go through either.
    /// </summary>
    public static void SendToError()
    {
        var program = NativeLibrary.GetMainProgramHandle();
        var (output, error) = OperatingSystem.IsMacOS() ? ("__stdoutp", "__stderrp") : ("stdout", "stderr");
        if (NativeLibrary.TryGetExport(program, output, out var from) && NativeLibrary.TryGetExport(program, error, out var to))
        {
            Marshal.WriteIntPtr(from, Marshal.ReadIntPtr(to));
        }
    }
}
