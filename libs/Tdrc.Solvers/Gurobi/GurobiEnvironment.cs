using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using static Tdrc.Solvers.GurobiApi;

namespace Tdrc.Solvers;

/// <summary>
/// A started environment, on loan to one solve. Each holds a licence and serves one thread at a time, so the process has only as many
/// as it has run solves at once, and keeps them until it ends.
/// </summary>
internal sealed class GurobiEnvironment : IDisposable
{
    private const int OldestVersion = 11;

    private static readonly ConcurrentStack<nint> Idle = new();

    // A licence server would otherwise count the licences as in use until they time out.
    static GurobiEnvironment() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        while (Idle.TryPop(out var handle))
        {
            FreeEnvironment(handle);
        }
    };

    private GurobiEnvironment(nint handle) => Handle = handle;

    public nint Handle { get; }

    /// <exception cref="SolverUnavailableException">Gurobi is not installed, or has no licence.</exception>
    public static GurobiEnvironment Borrow() => new(Idle.TryPop(out var handle) ? handle : Start());

    /// <summary>Turns an error code into a fault with Gurobi's own words.</summary>
    public static void Check(Error error, nint environment)
    {
        if (error is Error.NoLicence or Error.SizeLimitExceeded or Error.Network or Error.JobRejected)
        {
            throw Refusal(error, environment);
        }

        if (error != Error.None)
        {
            throw new SolverFailedException($"Gurobi failed with {Describe(error, environment)}.");
        }
    }

    public void Dispose() => Idle.Push(Handle);

    private static nint Start()
    {
        var takesVersion = GurobiLibrary.Has("GRBemptyenvinternal");
        Version(out var major, out var minor, out var technical);
        if (major < OldestVersion)
        {
            throw new SolverUnavailableException($"Gurobi {major}.{minor}.{technical} is too old. Install version 11, 12 or 13.");
        }

        nint handle;
        var error = takesVersion ? EmptyEnvironment(out handle, major, minor, technical) : EmptyEnvironment(out handle);
        if (error == Error.None)
        {
            // Set before the start, this keeps the licence's banner off standard output too.
            error = SetParameter(handle, "OutputFlag", 0);
        }

        if (error == Error.None)
        {
            error = StartEnvironment(handle);
        }

        if (error == Error.None)
        {
            return handle;
        }

        var refusal = Refusal(error, handle);
        if (handle != 0)
        {
            FreeEnvironment(handle);
        }

        throw refusal;
    }

    private static SolverUnavailableException Refusal(Error error, nint environment) => new(
        $"Gurobi refused with {Describe(error, environment)}. Check its licence with `gurobi_cl --license`, use fewer threads if it "
        + "limits the sessions, or use the solver highs.");

    private static string Describe(Error error, nint environment)
    {
        var text = environment == 0 ? null : Marshal.PtrToStringUTF8(ErrorMessage(environment));
        return string.IsNullOrWhiteSpace(text) ? $"error {(int)error}" : $"error {(int)error}: {text.Trim().TrimEnd('.')}";
    }
}
